import type { Child } from 'hono/jsx';
import { invalid } from '../../../../platform/errors.ts';
import { Tabs } from '../../kit/blocks.tsx';
import { definePage, type Route, type Visit } from '../../route.ts';
import type { Submission } from '../../submission.ts';

const TABS = ['General', 'Staff', 'Templates', 'Keys', 'Feeds', 'Import', 'Export'] as const;
type Tab = (typeof TABS)[number];

export const settingsPath = (tab: Tab): string =>
  `/app/settings${tab === 'General' ? '' : `/${tab.toLowerCase()}`}`;

export function defineSettingsPage(tab: Tab, draw: (visit: Visit) => Promise<Child>): Route {
  const tabs = TABS.map((label) => ({ label, href: settingsPath(label), current: label === tab }));
  return definePage(settingsPath(tab), 'manager', async (visit) => ({
    title: 'Settings',
    body: [<Tabs label="Settings" tabs={tabs} />, await draw(visit)],
  }));
}

export const STAFF_LEVELS = ['viewer', 'moderator', 'manager'] as const;
export const LEVEL_OPTIONS = [
  ['viewer', 'Viewer: only reads'],
  ['moderator', 'Moderator: also bans'],
  ['manager', 'Manager: also sets things up'],
] as const;

export const COPY_ID_HINT = "In Discord's Developer Mode, right-click or hold it, then Copy ID.";

/** The id of a user, role or channel, typed bare or as a mention. Undefined when the field is empty. */
export function discordIdIn(form: Submission, field: string): string | undefined {
  const typed = form.text(field);
  const id = /^(?:<[@#][!&]?)?(\d{17,20})>?$/.exec(typed)?.[1];
  if (typed && !id) throw invalid(field, `That is not a Discord id. ${COPY_ID_HINT}`);
  return id;
}
