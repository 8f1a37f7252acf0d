import { appealRoutes } from './pages/appeals.tsx';
import { audit } from './pages/audit.tsx';
import { banRoutes } from './pages/bans/index.ts';
import { groupRoutes } from './pages/groups/index.ts';
import { importRoutes } from './pages/import/import.tsx';
import { overview } from './pages/overview/overview.tsx';
import { playerRoutes } from './pages/players/index.ts';
import { playerAppealRoutes } from './pages/public/appeal.tsx';
import { publicBanList } from './pages/public/ban-list.tsx';
import { serverRoutes } from './pages/servers/servers.tsx';
import { sessionRoutes } from './pages/sessions.tsx';
import { exportRoutes } from './pages/settings/export.tsx';
import { feedRoutes } from './pages/settings/feeds.tsx';
import { generalRoutes } from './pages/settings/general.tsx';
import { keyRoutes } from './pages/settings/keys.tsx';
import { staffRoutes } from './pages/settings/staff.tsx';
import { templateRoutes } from './pages/settings/templates.tsx';
import type { Route } from './route.ts';

/** Every page and form. One test walks them all with no session, too low a level and another org's session. */
export const ROUTES: readonly Route[] = [
  overview,
  ...banRoutes,
  ...appealRoutes,
  ...playerRoutes,
  ...sessionRoutes,
  audit,
  ...groupRoutes,
  ...serverRoutes,
  ...generalRoutes,
  ...staffRoutes,
  ...templateRoutes,
  ...keyRoutes,
  ...feedRoutes,
  ...importRoutes,
  ...exportRoutes,
  ...playerAppealRoutes,
  publicBanList,
];
