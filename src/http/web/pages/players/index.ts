import { deedRoutes } from './deeds.tsx';
import { list } from './list.tsx';
import { profileRoutes } from './profile.tsx';

export const playerRoutes = [list, ...profileRoutes, ...deedRoutes];
