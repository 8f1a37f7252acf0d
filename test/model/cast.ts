import { eosId, steamId } from '../support/games/ids.ts';
import { minecraftUuid } from '../support/games/mojang.ts';

// The names that stories use. `s2`, `e2` and `m2` are the Steam ID, the EOS id and the Minecraft UUID of player 2.

export const PEOPLE = ['owner', 'ann', 'bob', 'cy', 'dee'] as const;
export const SERVERS = ['Squad', 'Keeper'];
export const PLAYERS = [1, 2, 3, 4];
export const IDS = PLAYERS.flatMap((player) => [`s${player}`, `e${player}`, `m${player}`]);

export const LEVELS = { member: 0, viewer: 1, moderator: 2, manager: 3, owner: 4 };

export const isId = (target: string) => IDS.includes(target);
export const playerOf = (id: string) => Number(id.slice(1));
/** Those of the account that plays Squad. The Minecraft account is another.*/
export const idsOf = (player: number) => [`s${player}`, `e${player}`];

export const nameOf = (player: number) => `Player ${player}`;
/** What `/ban` takes to ban the name that this player plays under. */
export const nameBanOn = (player: number) => `name:${nameOf(player)}`;
export const playerNamedBy = (target: string) => PLAYERS.find((player) => nameBanOn(player) === target);

const KINDS = {
  s: { type: 'steam_id', make: steamId },
  e: { type: 'eos_id', make: eosId },
  m: { type: 'minecraft_uuid', make: minecraftUuid },
};
export const realId = (id: string) => KINDS[id[0]].make(playerOf(id));
export const typeOf = (id: string) => KINDS[id[0]].type;
export const isOnSquad = (id: string) => idsOf(playerOf(id)).includes(id);
