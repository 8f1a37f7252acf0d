import type { Child } from 'hono/jsx';
import { atLeast, type Level } from '../../../../access/levels.ts';
import { Tabs } from '../../kit/blocks.tsx';
import { definePage, type Route, type Visit } from '../../route.ts';

export const GROUPS = '/app/groups';
export const groupPath = ({ id }: { id: string }): string => `${GROUPS}/${id}`;

const TABS = [
  { label: 'Groups', href: GROUPS },
  { label: 'Tags', href: `${GROUPS}/tags` },
  { label: 'Seeding', href: `${GROUPS}/seeding` },
];

/** A page under the Groups heading. Someone who only runs a group gets no tabs. */
export function defineGroupsPage(path: string, level: Level, draw: (visit: Visit) => Promise<Child>): Route {
  const tabs = TABS.map((tab) => ({ ...tab, current: tab.href === path }));
  return definePage(path, level, async (visit) => ({
    title: 'Groups',
    lead: "A group gives its members a place on the servers' whitelists.",
    body: [atLeast(visit.level, 'viewer') && <Tabs label="Groups" tabs={tabs} />, await draw(visit)],
  }));
}
