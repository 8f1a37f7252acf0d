import type { Child } from 'hono/jsx';
import { Tabs } from '../../kit/blocks.tsx';
import { definePage, type Route, type Visit } from '../../route.ts';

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
