import { raw } from 'hono/html';
import { atLeast, type Level } from '../../access/levels.ts';
import type { App } from '../../db/app.ts';
import type { SignedIn } from '../../linking/sessions/sign-in.ts';
import { ASSET_PATHS } from './assets/index.ts';
import { basePath, type LeftNotice } from './browser.ts';
import { CLEARTEXT_WARNING, isCleartext } from './cleartext.ts';
import { Notice } from './kit/blocks.tsx';
import type { PageState } from './kit/context.ts';
import { draw } from './kit/draw.ts';
import { Icon, type IconName } from './kit/icons.tsx';
import { capitalise } from './kit/text.ts';
import type { Screen } from './route.ts';
import { Unsent } from './unsent.tsx';

interface Section {
  label: string;
  href: string;
  icon: IconName;
  level: Level;
}

const SECTIONS: Section[] = [
  { label: 'Overview', href: '/app', icon: 'overview', level: 'viewer' },
  { label: 'Bans', href: '/app/bans', icon: 'ban', level: 'viewer' },
  { label: 'Appeals', href: '/app/appeals', icon: 'appeal', level: 'viewer' },
  { label: 'Players', href: '/app/players', icon: 'player', level: 'viewer' },
  { label: 'Groups', href: '/app/groups', icon: 'group', level: 'member' },
  { label: 'Servers', href: '/app/servers', icon: 'server', level: 'viewer' },
  { label: 'Audit', href: '/app/audit', icon: 'audit', level: 'viewer' },
  { label: 'Settings', href: '/app/settings', icon: 'settings', level: 'manager' },
  { label: 'Sessions', href: '/app/sessions', icon: 'key', level: 'member' },
];
/** How many fit in a phone's bar, beside More. */
const IN_BAR = 4;

function Navigation({ level, path }: { level: Level; path: string }) {
  const sections = SECTIONS.filter((section) => atLeast(level, section.level));
  const current = sections.findLast(
    ({ href }) => path === href || (href !== '/app' && path.startsWith(href)),
  );
  const link = (section: Section, name?: string) => (
    <a href={section.href} class={name} aria-current={section === current ? 'page' : undefined}>
      <Icon name={section.icon} />
      {section.label}
    </a>
  );
  const more = sections.slice(IN_BAR);
  return (
    <nav aria-label="Sections">
      {sections.map((section) => link(section, more.includes(section) ? 'wide-only' : undefined))}
      {more.length > 0 && (
        <details class={current && more.includes(current) ? 'more current' : 'more'}>
          <summary>
            <Icon name="more" />
            More
          </summary>
          <div>{more.map((section) => link(section))}</div>
        </details>
      )}
    </nav>
  );
}

function Masthead({ name, signedIn, path }: { name: string; signedIn: SignedIn | undefined; path: string }) {
  return (
    <header class="masthead">
      <p class="brand">
        <Icon name="gate" />
        <span>{name}</span>
      </p>
      {signedIn && <Navigation level={signedIn.level} path={path} />}
      {signedIn && (
        <p class="whoami">
          <a href="/app/sessions">@{signedIn.actor.username}</a>
          <small>{capitalise(LEVEL_NAMES[signedIn.level] ?? signedIn.level)}</small>
        </p>
      )}
    </header>
  );
}

const LEVEL_NAMES: Partial<Record<Level, string>> = { member: 'runs a group', admin: 'instance admin' };

function Heading({ screen: { title, lead, actions, back } }: { screen: Screen }) {
  return (
    <div class="heading">
      <div>
        {back && (
          <a class="back" href={back.href}>
            ‹ {back.label}
          </a>
        )}
        <h1>{title}</h1>
        {lead && <div class="lead">{lead}</div>}
      </div>
      {actions && <div class="buttons">{actions}</div>}
    </div>
  );
}

/** The whole document. Pages write their links from the root, and a proxy's folder is put before them here. */
export function renderScreen(app: App, screen: Screen, state: PageState, notice?: LeftNotice): string {
  // The body is drawn first, to learn whether one of its forms has shown the fault.
  const body = draw(screen.body, state);
  const { signedIn, returned, url } = state;
  const name = signedIn?.org.name ?? screen.community ?? 'Gatehouse';
  const html = draw(
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{`${screen.title} · ${name}`}</title>
        <link rel="icon" href={ASSET_PATHS.icon} />
        <link rel="stylesheet" href={ASSET_PATHS.style} />
        <script type="module" src={ASSET_PATHS.script} />
      </head>
      <body class={signedIn ? 'staff' : 'public'} data-href={url.pathname + url.search}>
        <a class="skip" href="#main">
          Skip to the content
        </a>
        <Masthead name={name} signedIn={signedIn} path={url.pathname} />
        <main id="main" class={screen.narrow ? 'narrow' : undefined}>
          <Heading screen={screen} />
          {signedIn && isCleartext(app.settings.publicUrl ?? url.href) && (
            <Notice tone="warn">{CLEARTEXT_WARNING}</Notice>
          )}
          {signedIn?.org.active === false && (
            <Notice tone="warn">
              This community is paused, and takes no changes until its owner resumes it.
            </Notice>
          )}
          {notice && <Notice tone={notice.tone}>{notice.text}</Notice>}
          {returned?.fault?.shown === false && <Notice tone="bad">{returned.fault.message}</Notice>}
          {returned && !returned.drawn && <Unsent form={returned.form} />}
          {raw(body)}
        </main>
      </body>
    </html>,
    state,
  );
  // Users' text cannot match, as its quotation marks are escaped.
  return `<!doctype html>${html.replace(/(?<=(?:href|action|src)=")(?=\/)/g, () => basePath(app))}`;
}
