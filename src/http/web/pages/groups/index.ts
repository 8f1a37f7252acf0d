import { listRoutes } from './groups.tsx';
import { memberRoutes } from './members.tsx';
import { remoteRoutes } from './remote.tsx';
import { roleRoutes } from './roles.tsx';
import { runnerRoutes } from './runners.tsx';
import { seedingRoutes } from './seeding.tsx';
import { settingsRoutes } from './settings.tsx';
import { tagRoutes } from './tags.tsx';

export const groupRoutes = [
  ...tagRoutes,
  ...seedingRoutes,
  ...listRoutes,
  ...memberRoutes,
  ...settingsRoutes,
  ...roleRoutes,
  ...runnerRoutes,
  ...remoteRoutes,
];
