// The names that stories use. `s2` and `e2` are the Steam ID and the EOS id of player 2.

export const PEOPLE = ['owner', 'ann', 'bob', 'cy', 'dee'] as const;
export const PLAYERS = [1, 2, 3, 4];
export const IDS = PLAYERS.flatMap((player) => [`s${player}`, `e${player}`]);

export const LEVELS = { member: 0, viewer: 1, moderator: 2, manager: 3, owner: 4 };

export const isId = (target: string) => IDS.includes(target);
export const playerOf = (id: string) => Number(id.slice(1));
export const idsOf = (player: number) => [`s${player}`, `e${player}`];

export const nameOf = (player: number) => `Player ${player}`;
/** What `/ban` takes to ban the name that this player plays under. */
export const nameBanOn = (player: number) => `name:${nameOf(player)}`;
export const playerNamedBy = (target: string) => PLAYERS.find((player) => nameBanOn(player) === target);
