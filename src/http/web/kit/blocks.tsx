import type { Child, PropsWithChildren } from 'hono/jsx';

export type Tone = 'good' | 'warn' | 'bad' | 'info' | 'plain';

export function Card({ title, aside, children }: PropsWithChildren<{ title?: string; aside?: Child }>) {
  return (
    <section class="card">
      {title && (
        <header>
          <h2>{title}</h2>
          {aside}
        </header>
      )}
      {children}
    </section>
  );
}

/** Two stacks of cards, side by side where there is room. */
export function Columns({ side, children }: PropsWithChildren<{ side: Child }>) {
  return (
    <div class="columns">
      <div class="stack">{children}</div>
      <div class="stack">{side}</div>
    </div>
  );
}

export function Badge({ tone = 'plain', children }: PropsWithChildren<{ tone?: Tone }>) {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Notice({ tone, children }: PropsWithChildren<{ tone: Tone }>) {
  return (
    <p class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      {children}
    </p>
  );
}

/** Says that there is nothing, and in `children` what to do about it. */
export function Empty({ title, children }: PropsWithChildren<{ title: string }>) {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

/** Text that keeps its lines. */
export function Prose({ text }: { text: string }) {
  return <p class="prose">{text}</p>;
}

/** Labelled values. One with no value is left out. */
export function Facts({ items }: { items: [label: string, value: Child][] }) {
  return (
    <dl class="facts">
      {items
        .filter(([, value]) => value || value === 0)
        .map(([label, value]) => (
          <div>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

/** A short list, each item with something at its end, such as a button. Nothing is drawn for an empty one. */
export function Rows<Item>({ items, children }: { items: readonly Item[]; children: (item: Item) => Child }) {
  if (items.length === 0) return null;
  return (
    <ul class="rows">
      {items.map((item) => (
        <li class="spread">{children(item)}</li>
      ))}
    </ul>
  );
}

export function Tabs({
  label,
  tabs,
  small,
}: {
  label: string;
  /** For a second row of choices, under the page's own. */
  small?: boolean;
  tabs: { label: string; href: string; current: boolean }[];
}) {
  return (
    <nav class={small ? 'tabs small' : 'tabs'} aria-label={label}>
      {tabs.map((tab) => (
        <a href={tab.href} aria-current={tab.current ? 'page' : undefined}>
          {tab.label}
        </a>
      ))}
    </nav>
  );
}

/** With JavaScript, what is inside is kept up to date. Put no field in it. */
export function Live({ id, children }: PropsWithChildren<{ id: string }>) {
  return (
    <div id={id} data-live>
      {children}
    </div>
  );
}
