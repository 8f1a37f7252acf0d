import type { GameFileFormat } from './game-file.ts';
import { serverAdminFile } from './seven-days/read-server-admin.ts';
import { adminsFile } from './squad/read-admins.ts';
import { bansFile } from './squad/read-bans.ts';

export { readPermissions } from './squad/read-permissions.ts';

export const GAME_FILE_FORMATS: readonly GameFileFormat[] = [serverAdminFile, adminsFile, bansFile];
