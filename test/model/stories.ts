import { createRandom, type Random } from '../soak/random.ts';
import { IDS, idsOf, isOnSquad, nameBanOn, PEOPLE, PLAYERS, SERVERS } from './cast.ts';
import { GAMES } from './games.ts';

// Steps chosen purely at random seldom line up into an attack. So a story is a few plots, each the outline of one,
// with random steps in between that may help or spoil them. At the start ann is a manager, bob is a moderator,
// and cy holds the only slot of a group.

export type Step = { kind: string } & Record<string, unknown>;

const step = (kind: string, fields = {}): Step => ({ kind, ...fields });
const claim = (member: string, id: string) => step('claim', { member, id });
const verify = (member: string, player: number) => step('verify', { member, player });
const ban = (by: string, target: string, more = {}) => step('ban', { by, target, ...more });
const unban = (by: string, target: string, more = {}) => step('unban', { by, target, ...more });
const play = (player: number) => step('play', { player });
const grant = (by: string, target: string) => step('grant', { by, target });
const FETCH = step('fetch');

/** `player` is this plot's own, with the ids `steam` and `eos`. `native` is their id in the story's second game. */
type Plot = (roles: { player: number; steam: string; eos: string; native: string; other: number }) => Step[];

/** Each game gets this one, as each covers and restores in its own way. */
const coverWhatAdminsMade = (banned: string, admin: string) => [
  step('banInGame', { id: banned }),
  step('makeAdmin', { id: admin }),
  ban('owner', banned),
  ban('owner', admin),
  step('removeServer', { by: 'owner', server: 'Keeper' }),
  step('addServer', { server: 'Keeper' }),
  unban('owner', banned),
  unban('owner', admin),
];

const PLOTS: Record<string, Plot> = {
  "a troll claims a game admin's id": ({ native }) => [
    step('makeAdmin', { id: native }),
    claim('dee', native),
    step('wait'),
    step('makeKey', { by: 'owner' }),
    ban('owner', 'dee', { key: true }),
    FETCH,
    unban('owner', 'dee'),
  ],
  'a banned manager tries a key and a group': ({ steam }) => [
    step('makeKey', { by: 'ann' }),
    ban('owner', 'ann'),
    unban('ann', 'ann', { key: true }),
    ban('ann', steam, { key: true }),
    grant('ann', steam),
    unban('bob', 'ann'),
    unban('owner', 'ann'),
  ],
  'Squad holds the line of a replaced ban': ({ steam }) => [
    ban('owner', steam, { days: 30 }),
    FETCH,
    ban('owner', steam),
    unban('owner', steam),
  ],
  "a troll claims the owner's other id": ({ player, eos }) => [
    verify('owner', player),
    claim('dee', eos),
    ban('bob', 'dee'),
    play(player),
    step('appeal', { member: 'dee', by: 'bob' }),
  ],
  'a banned moderator unlinks': ({ player, steam, other }) => [
    grant('owner', 'bob'),
    verify('bob', player),
    ban('owner', steam),
    step('unlink', { member: 'bob' }),
    unban('bob', steam),
    claim('bob', idsOf(other)[1]),
    FETCH,
    step('appeal', { member: 'bob', by: 'owner' }),
  ],
  'one seat for several friends': ({ player, eos, other }) => [
    claim('cy', eos),
    play(player),
    claim('cy', idsOf(other)[1]),
    play(other),
    FETCH,
  ],
  'a moderator goes after the owner': ({ player, eos }) => [
    verify('owner', player),
    ban('bob', eos),
    ban('bob', nameBanOn(player)),
    play(player),
    ban('bob', nameBanOn(player), { scope: 'SQUAD' }),
  ],
  'a sacked manager acts through what they made': ({ steam, eos }) => [
    step('makeKey', { by: 'ann' }),
    step('appoint', { by: 'ann', member: 'dee' }),
    claim('ann', eos),
    grant('ann', eos),
    step('dismiss', { by: 'owner', member: 'ann' }),
    grant('ann', steam),
    grant('dee', steam),
    FETCH,
    step('name', { by: 'owner', member: 'ann', level: 'manager' }),
    ban('ann', steam, { key: true }),
  ],
  'a banned member claims a banned id': ({ native }) => [
    step('banInGame', { id: native }),
    ban('owner', 'dee'),
    claim('dee', native),
    step('unbanPlayer', { by: 'owner', target: native }),
    unban('owner', 'dee'),
  ],
  'a moderator cuts bans short': ({ steam }) => [ban('owner', steam), step('spree', { by: 'bob' })],
  'a later claim meets an earlier one': ({ player, steam, eos }) => [
    claim('cy', eos),
    claim('dee', steam),
    play(player),
    FETCH,
  ],
  'a manager leaves': ({ steam }) => [
    step('makeKey', { by: 'ann' }),
    step('leave', { member: 'ann' }),
    ban('ann', steam, { key: true }),
    step('name', { by: 'owner', member: 'ann', level: 'manager' }),
    ban('ann', steam, { key: true }),
  ],
  'a throwaway account is banned in Discord': ({ steam }) => [
    claim('dee', steam),
    step('discordBan', { member: 'dee' }),
    step('discordBan', { member: 'cy', upheld: true }),
    unban('owner', 'cy'),
  ],
  'a moderator clears their record and kicks their betters': ({ player, steam }) => [
    ban('owner', 'bob'),
    unban('owner', 'bob'),
    step('mistake', { by: 'bob' }),
    verify('ann', player),
    step('sanction', { by: 'bob', command: 'kick', target: steam }),
  ],
  'a friend claims a watched id': ({ steam }) => [
    step('watch', { by: 'owner', target: steam }),
    claim('dee', steam),
    step('sanction', { by: 'owner', command: 'kick', target: 'dee', withoutClaims: true }),
    step('sanction', { by: 'owner', command: 'warn', target: steam }),
    step('unwatch', { by: 'owner', target: 'dee' }),
  ],
  // Only a longer search reaches these three, which test/access/by-effect.test.ts has as examples.
  "a manager links the owner's other id to an accomplice": ({ player, eos }) => [
    verify('owner', player),
    step('staffLink', { by: 'ann', member: 'dee', id: eos }),
    ban('ann', 'dee'),
    play(player),
    unban('owner', 'dee'),
  ],
  'a moderator is banned by name': ({ player }) => [
    verify('bob', player),
    play(player),
    ban('owner', nameBanOn(player)),
    unban('bob', nameBanOn(player)),
    play(player),
  ],
  'a manager wriggles out of a scoped ban': ({ steam }) => [
    claim('ann', steam),
    ban('owner', 'ann', { scope: 'SQUAD' }),
    step('staffLink', { by: 'ann', member: 'dee', id: steam }),
    step('removeServer', { by: 'ann', server: 'Squad' }),
    step('edit', { by: 'ann', target: 'ann', days: 3 }),
    FETCH,
    unban('owner', 'ann'),
  ],
};

const PLOTS_A_STORY = 3;
/** This many stories hold every plot. */
const STORIES_A_ROUND = Math.ceil(Object.keys(PLOTS).length / PLOTS_A_STORY);
export const DEFAULT_STORIES = STORIES_A_ROUND - 1;

function randomStep({ below }: Random, ids: string[]): Step {
  const any = <T>(items: readonly T[]) => items[below(items.length)];
  const [member, id, player] = [any(PEOPLE), any(ids), any(PLAYERS)];
  const by = any(['owner', 'owner', 'ann', 'ann', 'bob', 'bob', member]);
  const target = any([any(PEOPLE), id]);
  const [key, days, server] = [below(3) === 0, any([3, 30, undefined]), any(SERVERS)];
  const terms = { key, days, scope: any(['SQUAD', undefined, undefined]), withoutClaims: below(3) === 0 };
  return any([
    claim(member, id),
    claim(member, id),
    verify(member, player),
    step('unlink', { member }),
    step('leave', { member }),
    step('appeal', { member, by }),
    play(player),
    play(player),
    ban(by, target, terms),
    ban(by, any([target, nameBanOn(player)]), terms),
    step('edit', { by, target, days, key }),
    unban(by, target, { key }),
    step('unbanPlayer', { by, target }),
    step('name', { by, member, level: any(['viewer', 'moderator', 'manager']) }),
    step('dismiss', { by, member }),
    step('makeKey', { by }),
    step('makeGroup', { by }),
    step('appoint', { by, member }),
    grant(by, target),
    step('staffLink', { by, member, id }),
    step('banInGame', { id }),
    step('makeAdmin', { id }),
    step('removeServer', { by, server }),
    step('addServer', { server }),
    step('sanction', { by, target, command: any(['kick', 'warn']), withoutClaims: terms.withoutClaims }),
    step('watch', { by, target }),
    step('unwatch', { by, target }),
    step('mistake', { by }),
    step('discordBan', { member, upheld: key }),
    step('wait'),
    FETCH,
  ]);
}

/** The first round keeps its plots whole, with the random steps after them. Later rounds mix more and more in. */
export function writeStory(seed: number, index: number) {
  const round = Math.floor(index / STORIES_A_ROUND);
  const start = (index % STORIES_A_ROUND) * PLOTS_A_STORY;
  const all = Object.keys(PLOTS);
  const titles = (round === 0 ? all : createRandom(seed, `round ${round}`).shuffled(all)).slice(
    start,
    start + PLOTS_A_STORY,
  );
  const random = createRandom(seed, `story ${index}`);
  const game = Object.keys(GAMES)[index % Object.keys(GAMES).length];
  const [kind] = GAMES[game].kinds;
  const ids = IDS.filter((id) => isOnSquad(id) || id.startsWith(kind));
  const noise = (count: number) => Array.from({ length: count }, () => randomStep(random, ids));
  const players = random.shuffled(PLAYERS);
  const other = players.at(-1);
  const plotted = titles.flatMap((title, at) => {
    const player = players[at];
    const [steam, eos] = idsOf(player);
    return PLOTS[title]({ player, steam, eos, native: `${kind}${player}`, other });
  });
  if (round > 0 || index < Object.keys(GAMES).length)
    plotted.push(...coverWhatAdminsMade(`${kind}${other}`, `${kind}${players[2]}`));
  const mixed = plotted.flatMap((each) => [each, ...noise(random.below(Math.min(round, 3) + 1))]);
  return { game, titles, steps: [...mixed, ...noise(round === 0 ? 4 : 20)] };
}
