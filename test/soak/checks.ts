import type { GameIdType } from '../../adapters/adapter.ts';
import { openDatabase } from '../../src/db/open.ts';
import { parseTyped } from '../../src/identifiers/parse.ts';
import { steamId } from '../support/games/ids.ts';
import type { ListKeepingSim } from '../support/games/sim.ts';
import type { WholeCommunity } from './other-games.ts';
import { holdsGateway, type Rig, type Running, scrape } from './rig.ts';
import { MEMBERS, type Traffic } from './traffic.ts';

function differences(what: string, found: Iterable<string>, wanted: Iterable<string>) {
  const [has, needs] = [new Set(found), new Set(wanted)];
  return [
    ...[...needs].filter((id) => !has.has(id)).map((id) => `${what} lacks ${id}`),
    ...[...has].filter((id) => !needs.has(id)).map((id) => `${what} should not have ${id}`),
  ];
}

const bare = (ids: Iterable<string>) => [...ids].map((id) => id.replace('Steam_', ''));

const typeOn = (sim: ListKeepingSim) => sim.idOf(sim.person(1)).type;
const isOfType = (id: string, type: GameIdType) => parseTyped(type, id).ok;

/** What the bot has yet to bring about. It is asked for nothing but its lists, as at a map change. */
export async function unsettled(running: Running, community: WholeCommunity, traffic: Traffic) {
  const { seven, squad, others, log, lists } = community;
  squad.banListUrl = `${running.url}${lists}/bans.cfg`;
  squad.adminListUrl = `${running.url}${lists}/admins.cfg`;
  await squad.changeMap();
  const read = await scrape(running);
  const of = (server: string) => `{org="Night Owls",server="${server}"}`;
  const logged = log.texts.join('\n');
  return [
    ...((await holdsGateway(running)) ? [] : ['Discord is not connected']),
    ...(read('gatehouse_outbox_waiting') > 0 ? ['messages are waiting'] : []),
    ...['Navezgane', 'Narva', ...others.map(({ name }) => name)].flatMap((server) => [
      ...(read(`gatehouse_server_connected${of(server)}`) ? [] : [`${server} is not connected`]),
      ...(read(`gatehouse_sync_waiting_entries${of(server)}`) ? [`changes are waiting for ${server}`] : []),
    ]),
    ...differences("7DTD's ban list, beside Squad's,", bare(seven.activeBans()), squad.bans.keys()),
    ...differences("Squad's whitelist", squad.admins.keys(), traffic.supporters),
    ...differences("7DTD's reserved slots", bare(seven.admins.keys()), traffic.supporters),
    ...others.flatMap(({ name, sim }) => {
      const members = Array.from({ length: MEMBERS }, (_, index) => index + 1);
      const withSlots = members.filter((n) => sim.hasSlot(sim.person(n))).map(steamId);
      const type = typeOn(sim);
      const known = [...traffic.banned].filter(([id]) => isOfType(id, type));
      return [
        ...differences(`The slots of ${name}`, withSlots, traffic.supporters),
        ...differences(
          `The ban list of ${name}`,
          sim.bannedIds().filter((id) => traffic.banned.has(id)),
          known.flatMap(([id, banned]) => (banned ? id : [])),
        ),
      ];
    }),
    ...traffic.reasons.filter((it) => !logged.includes(it)).map((it) => `The log channel lacks "${it}"`),
  ];
}

/** Reads the database itself, once the bot has stopped. */
export async function storedWrongly(
  { storage }: Rig,
  { seven, squad, others }: WholeCommunity,
  traffic: Traffic,
) {
  const { DATA_DIR: dataDir, DATABASE_URL: databaseUrl } = storage.env;
  const database = await openDatabase({ dataDir, databaseUrl });
  const bans = await database.db
    .selectFrom('orgBans')
    .selectAll()
    .execute()
    .finally(() => database.close());
  const active = bans.filter(({ status }) => status === 'active').map((ban) => ban.identifierValue);
  const activeOf = (type: GameIdType) => active.filter((id) => isOfType(id, type));
  const reasons = new Set(bans.map(({ reason }) => reason));
  return [
    ...traffic.reasons.filter((it) => !reasons.has(it)).map((it) => `The database lacks "${it}"`),
    ...differences(
      'The database',
      active.filter((id) => traffic.banned.has(id)),
      [...traffic.banned].flatMap(([id, banned]) => (banned ? id : [])),
    ),
    ...differences("7DTD's ban list", bare(seven.activeBans()), activeOf('steam_id')),
    ...differences("Squad's ban list", squad.bans.keys(), activeOf('steam_id')),
    ...others.flatMap(({ name, sim }) =>
      differences(`The ban list of ${name}`, sim.bannedIds(), activeOf(typeOn(sim))),
    ),
  ];
}

/** A command that a fault has cut off is acknowledged late or twice, through no fault of the bot's. */
export function misconduct({ discord, launched }: Rig) {
  return [
    ...discord.violations.filter((violation) => !/acknowledge/.test(violation)),
    ...launched.flatMap(({ stderr }) => stderr || []),
    ...launched.flatMap(({ output }) =>
      output.split('\n').filter((line) => /failed unexpectedly|A command failed|request failed/.test(line)),
    ),
  ];
}
