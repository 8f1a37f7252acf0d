import { sql } from 'kysely';
import { DAY, HOUR, MINUTE } from '../../src/platform/clock.ts';
import type { Member, OptionValues } from '../support/discord/index.ts';
import { eosId, steamId } from '../support/games/ids.ts';
import type { SevenDaysSim } from '../support/games/seven-days.ts';
import type { ListKeepingSim } from '../support/games/sim.ts';
import type { SquadSim } from '../support/games/squad.ts';
import type { World } from '../support/world.ts';

const TAGS = ['', '[OWL] ', '', '', '[7th] ', '', '|RFA| '];
const FIRST = 'Rusty Silent Captain Salty Lucky Grumpy Frosty Sneaky Major Dusty Tiny'.split(' ');
const SECOND = 'Badger Medic Potato Falcon Wrench Otter Mortar Biscuit Viper Moose Radio Pickle Heron'.split(
  ' ',
);
const REASONS = [
  ['Teamkilling at main', '7d'],
  ['Aimbot, seen by two admins', 'permanent'],
  ['Racism in voice chat', '6mo'],
  ['Wasting vehicles after a warning', '3d'],
  ['Ghosting for the other team', '30d'],
  ['Duplicating items', 'permanent'],
  ['Griefing a neighbour’s base', '2w'],
];
const APPEALS = [
  'My brother was on my account that evening. I have changed the password, and it will not happen again.',
  'I was angry after a lost round and said things that I am ashamed of.\n\nI have played here for two years, and I would like to come back.',
  'The grenade bounced off a door frame. I said sorry in chat straight away.',
  'I did nothing, unban me.',
];
const BANS = 48;
const MEMBERS = 14;

/** The nth regular. Their ids are clear of those that the story uses. */
export function regular(n: number) {
  const name = `${TAGS[n % TAGS.length]}${FIRST[n % FIRST.length]}${SECOND[n % SECOND.length]}`;
  return { name, steam: steamId(1_000 + n), eos: eosId(1_000 + n), ip: `198.51.100.${1 + (n % 60)}` };
}

/** A banned player who is not in the Discord server. */
export const MAY_APPEAL = regular(46).steam;

async function run(member: Member, command: string, options: OptionValues = {}) {
  const asked = await member.run(command, options);
  const confirms = asked.buttons.some((label) => label.startsWith('Confirm'));
  const reply = confirms ? await member.press(asked, /^Confirm/) : asked;
  if (reply.text.startsWith('❌')) throw new Error(`/${command} was refused: ${reply.text}`);
  return reply;
}

/** Three months of a community's life: regulars, staff, bans, appeals and groups, all made by the real commands. */
export async function fillCommunity(
  world: World,
  squad: SquadSim,
  seven: SevenDaysSim,
  others: Record<string, ListKeepingSim> = {},
) {
  const { owner, guild } = world;
  const staff = [world.moderator, guild.addMember('kestrel'), guild.addMember('nightjar')];
  for (const user of staff.slice(1)) await run(owner, 'staff set', { level: 'moderator', user });
  await run(owner, 'template set', { reason: 'Teamkilling', ladder: '1d, 7d, permanent' });

  const sighted = async () => {
    for (const server of ['Narva', 'Navezgane', ...Object.keys(others)])
      await run(owner, 'server test', { server });
  };
  const join = (n: number) => (n % 4 === 3 ? seven : squad).join(regular(n));
  for (let n = 0; n < BANS; n++) join(n);
  await sighted();
  for (let n = 0; n < BANS; n++) (n % 4 === 3 ? seven : squad).leave(regular(n).name);

  const linked = async (n: number) => {
    const user = guild.addMember(regular(n).name.replace(/^.* /, '').toLowerCase());
    await run(owner, 'player link', { user, id: regular(n).steam, verified: true });
    return user;
  };
  // What a moderator did just before would count against the brake.
  await world.advance(MINUTE);
  const appellants = [];
  for (const n of [36, 43, 44, 47]) appellants.push(await linked(n));
  await run(staff[1], 'warn', { player: regular(44).steam, reason: 'Keep the insults out of chat' });
  for (let n = 0; n < BANS; n++) {
    const [reason, duration] = REASONS[n % REASONS.length];
    const note = n % 5 === 4 ? { note: 'Clip is in #evidence. Two reports that evening.' } : {};
    await run(staff[n % staff.length], 'ban', { player: regular(n).steam, reason, duration, ...note });
  }
  await run(owner, 'unban', { player: regular(40).steam, reason: 'The clip shows another player' });
  for (const [index, member] of appellants.entries())
    await member.submit(await member.run('appeal'), { appeal: APPEALS.at(-1 - index) ?? '' });

  for (let n = BANS; n < BANS + 44; n++) join(n);
  for (const [index, sim] of Object.values(others).entries()) {
    const first = 100 + index * 30;
    for (let n = first; n < first + 21 - index * 6; n++)
      sim.join(sim.person(1_000 + n, regular(n).name.replace(/^.* /, '').slice(0, 16)));
  }
  await sighted();
  await spreadOverThePast(world);
  const members = [];
  for (let n = BANS; n < BANS + MEMBERS; n++) members.push(await linked(n));
  await fillGroups(world, members);
  await run(staff[2], 'watch add', { player: regular(BANS + 20).steam, note: 'Very good at finding radios' });
  await run(owner, 'setup', { 'public-bans': true });
  await run(owner, 'apikey create', { name: 'Website', level: 'viewer' });
}

async function fillGroups({ owner, guild }: World, members: Member[]) {
  const mentions = (from: number, to: number) =>
    members
      .slice(from, to)
      .map(({ mention }) => mention)
      .join(', ');
  for (const name of ['Seventh Rifles', 'Donors']) await run(owner, 'group create', { name });
  await run(owner, 'group limit', { group: 'Seventh Rifles', slots: 6 });
  await run(owner, 'group transfer', { group: 'Seventh Rifles', user: members[0] });
  await run(owner, 'group add', { group: 'Seventh Rifles', player: mentions(0, 6) });
  await run(owner, 'group add', { group: 'Donors', player: mentions(6, MEMBERS), duration: '30d' });
  await run(owner, 'group moderator', { group: 'Seventh Rifles', user: members[1] });
  await run(owner, 'group-link', { group: 'Donors', role: guild.addRole('Patron') });
  await run(owner, 'tag create', { name: 'Partners' });
  await run(owner, 'group tag', { group: 'Seventh Rifles', tag: 'Partners' });
  await run(owner, 'group create', { name: 'Seeders' });
  await run(owner, 'seeding set', { group: 'Seeders', below: 40, playtime: '3h', reward: '7d' });
}

/** No command can act in the past, so the dates are written afterwards. */
async function spreadOverThePast(world: World) {
  const now = world.clock.now().getTime();
  const bans = await world.db
    .selectFrom('orgBans')
    .select(['id', 'number'])
    .orderBy('number', 'desc')
    .execute();
  for (const [index, { id, number }] of bans.entries()) {
    const ago = sql`${Math.round(index ** 1.35 * 10 + 20 + (number % 3))}::int * interval '1 hour'`;
    await sql`
      update org_bans set banned_at = banned_at - ${ago}, expires_at = expires_at - ${ago}, lifted_at = lifted_at - ${ago} / 2
      where id = ${id}
    `.execute(world.db);
  }
  await sql`update appeals set created_at = created_at - length(text) * interval '7 minutes'`.execute(
    world.db,
  );
  await sql`update sanctions set created_at = created_at - interval '9 days'`.execute(world.db);

  const servers = await world.db.selectFrom('servers').select(['id', 'playerCount']).execute();
  const samples = servers.flatMap(({ id, playerCount }) =>
    Array.from({ length: (7 * DAY) / HOUR }, (_, index) => {
      const hour = new Date(now - (now % HOUR) - (index + 1) * HOUR);
      const evening = (1 + Math.cos(((index + 4) / 12) * Math.PI)) / 2;
      const weekend = hour.getUTCDay() % 6 === 0 ? 1.35 : 1;
      const players = Math.round(
        (playerCount ?? 0) * (0.2 + 1.1 * evening ** 2 * weekend + ((index * 7) % 5) / 25),
      );
      return { serverId: id, hour, players };
    }),
  );
  await world.db
    .insertInto('onlineSamples')
    .values(samples)
    .onConflict((row) => row.doNothing())
    .execute();
  await world.advance(0);
}
