import { oneBanRoutes } from './ban.tsx';
import { createRoutes } from './create.tsx';
import { list } from './list.tsx';
import { selectionRoutes } from './selection.tsx';

export const banRoutes = [list, ...createRoutes, ...selectionRoutes, ...oneBanRoutes];
