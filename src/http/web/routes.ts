import { appealRoutes } from './pages/appeals.tsx';
import { banRoutes } from './pages/bans/index.ts';
import { overview } from './pages/overview/overview.tsx';
import { playerRoutes } from './pages/players/index.ts';
import { playerAppealRoutes } from './pages/public/appeal.tsx';
import { publicBanList } from './pages/public/ban-list.tsx';
import { sessionRoutes } from './pages/sessions.tsx';
import type { Route } from './route.ts';

/** Every page and form. One test walks them all with no session, too low a level and another org's session. */
export const ROUTES: readonly Route[] = [
  overview,
  ...banRoutes,
  ...appealRoutes,
  ...playerRoutes,
  ...sessionRoutes,
  ...playerAppealRoutes,
  publicBanList,
];
