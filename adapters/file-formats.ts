import type { GameFileFormat, GameJsonFormat } from './game-file.ts';
import { crconBlacklist, crconVipFile } from './hll/read-crcon.ts';
import { minecraftLists } from './minecraft/read-lists.ts';
import { rustBansFile, rustUsersFile } from './rust/read-cfg.ts';
import { serverAdminFile } from './seven-days/read-server-admin.ts';
import { sourceBansFile } from './source/read-bans.ts';
import { adminsFile } from './squad/read-admins.ts';
import { bansFile } from './squad/read-bans.ts';

export { readPermissions } from './squad/read-permissions.ts';

export const GAME_FILE_FORMATS: readonly GameFileFormat[] = [
  serverAdminFile,
  adminsFile,
  bansFile,
  rustBansFile,
  rustUsersFile,
  sourceBansFile,
  crconVipFile,
];

export const GAME_JSON_FORMATS: readonly GameJsonFormat[] = [crconBlacklist, ...minecraftLists];
