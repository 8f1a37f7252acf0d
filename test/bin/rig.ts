import { onTestFinished } from 'vitest';
import { Rig, type Running } from '../soak/rig.ts';
import { postgresUrl } from '../support/database.ts';
import { steamId } from '../support/games/ids.ts';
import { fetchList, parseAdminList, parseBanList } from '../support/games/squad-lists.ts';

/** A rig that ends with the test. */
export function openRig(database = postgresUrl ?? 'embedded') {
  const rig = new Rig();
  onTestFinished(() => rig.close());
  return rig.open(database);
}

export const restBan = (n: number) => ({
  identifierType: 'steam_id',
  identifierValue: steamId(n),
  reason: 'Cheating',
});

export const inGame = (...numbers: number[]) => numbers.map((n) => `Steam_${steamId(n)}`);

export const servedBans = async ({ url }: Running, lists: string) =>
  [...parseBanList(await fetchList(`${url}${lists}/bans.cfg`)).keys()].sort();

export const servedAdmins = async ({ url }: Running, lists: string) =>
  [...parseAdminList(await fetchList(`${url}${lists}/admins.cfg`)).keys()].sort();
