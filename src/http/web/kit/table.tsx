import type { Child, PropsWithChildren } from 'hono/jsx';
import { usePage, withQuery } from './context.ts';

export const PAGE_SIZE = 25;
/** How many pages back the Previous link remembers, since the address holds their cursors. */
const TRAIL = 20;

export interface Column<Row> {
  label: string;
  cell(row: Row): Child;
  /** On a phone `title` heads the card, with `aside` across from it. Only a column of no kind shows its label there. */
  kind?: 'title' | 'aside' | 'actions' | 'select' | 'wide';
}

interface TableProps<Row> {
  rows: readonly Row[];
  /** One that a condition made false is left out. */
  columns: (Column<Row> | false)[];
  empty: Child;
}

/** On a phone, each row becomes a card. A column that is empty in every row is left out. */
export function Table<Row>({ rows, columns, empty }: TableProps<Row>) {
  if (rows.length === 0) return <div>{empty}</div>;
  const shown = columns
    .filter((column) => column !== false)
    .map((column) => ({ ...column, cells: rows.map(column.cell) }))
    .filter(({ cells }) => cells.some((cell) => cell || cell === 0));
  return (
    <table>
      <thead>
        <tr>
          {shown.map(({ label, kind }) => (
            <th scope="col" class={kind}>
              {kind === 'actions' || kind === 'select' ? <span class="unseen">{label}</span> : label}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((_row, at) => (
          <tr>
            {shown.map(({ label, kind, cells }) => (
              <td class={kind} data-label={kind ? undefined : label}>
                <div>{cells[at]}</div>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** Pages by `?cursor=`. `next` is the page's `nextCursor`. */
export function Pager({ next }: { next: string | null }) {
  const { url } = usePage();
  const cursor = url.searchParams.get('cursor');
  const trail = url.searchParams.getAll('back');
  if (!cursor && !next) return null;
  return (
    <nav class="pager" aria-label="Pages">
      {cursor && (
        <a
          class="button"
          rel="prev"
          href={withQuery(url, { cursor: trail.at(-1), back: trail.slice(0, -1) })}
        >
          ‹ Previous
        </a>
      )}
      {next && (
        <a
          class="button"
          rel="next"
          href={withQuery(url, { cursor: next, back: cursor ? [...trail, cursor].slice(-TRAIL) : [] })}
        >
          Next ›
        </a>
      )}
    </nav>
  );
}

/** Searches by `?q=`, with any `Filter`s as children. With JavaScript, it redraws the page's `Results` as you type. */
export function Search({ label, children }: PropsWithChildren<{ label: string }>) {
  const { url } = usePage();
  return (
    <search>
      <form class="search" method="get" action={url.pathname} data-search>
        <input
          type="search"
          name="q"
          value={url.searchParams.get('q') ?? ''}
          placeholder={label}
          aria-label={label}
          autocomplete="off"
          autocapitalize="none"
        />
        {children}
        <button type="submit">Search</button>
      </form>
    </search>
  );
}

export type Options = readonly (readonly [value: string, label: string])[];

export function OptionList({ options, chosen }: { options: Options; chosen: string | null | undefined }) {
  return (
    <>
      {options.map(([value, label]) => (
        <option value={value} selected={value === chosen}>
          {label}
        </option>
      ))}
    </>
  );
}

export function Filter({ name, label, options }: { name: string; label: string; options: Options }) {
  return (
    <select name={name} aria-label={label}>
      <OptionList options={options} chosen={usePage().url.searchParams.get(name)} />
    </select>
  );
}

export function Results({ children }: PropsWithChildren) {
  return (
    <div id="results" class="stack">
      {children}
    </div>
  );
}
