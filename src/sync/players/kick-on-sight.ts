import type { OnlinePlayer } from '../../../adapters/adapter.ts';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { postLog } from '../../access/outbox/post.ts';
import { dropAnnouncedBans } from '../../bans/announced.ts';
import { hintAtEvasion } from '../../bans/evasion.ts';
import { alertOnListed } from '../../bans/feeds/listed.ts';
import { shortAppealAddress } from '../../bans/public/community.ts';
import { bansHitting, type Hit, identifierOf } from '../../bans/queries.ts';
import { byLongest, enforcedOn, targets } from '../../bans/reach.ts';
import { type ServerOnlyBan, serverOnlyBansOn } from '../../bans/server-only.ts';
import { alertOnWatched } from '../../bans/watchlist/alert.ts';
import { isSparedBy, isWide } from '../../bans/wide-bans.ts';
import { banSubject, gameMessage, openBanButton } from '../../bans/wording.ts';
import type { Ban } from '../../db/tables.ts';
import { normaliseAddress } from '../../identifiers/address.ts';
import { idKey } from '../../identifiers/key.ts';
import { type Identifier, isGameId } from '../../identifiers/parse.ts';
import { showIdentifier } from '../../identifiers/show.ts';
import { recordArrivals, recordDepartures, type Sighting } from '../../linking/sightings.ts';
import { HOUR } from '../../platform/clock.ts';
import { bold } from '../../platform/markdown.ts';
import { oneLine } from '../../platform/text.ts';
import { idsOfAccounts } from '../../players/queries.ts';
import type { ConnectedRound } from '../round.ts';

/** Someone who rejoins again and again is reported no more often than this. */
const REPORT_EVERY_MS = HOUR;

/** Why a ban's player is still on the server, by the ban's id, or for a server-only ban by its entry's. */
export type FailedKicks = Map<string | number, string>;

interface Offender {
  player: OnlinePlayer;
  message: string;
  bans: Ban[];
  entryIds: number[];
}

const keyOf = ({ ids, name, address }: OnlinePlayer): string => `${ids.map(idKey)} ${address} ${name}`;

/** Follows a server's player list for as long as one connection lasts, and kicks on sight whoever is banned. */
export class KickOnSight {
  #present: Map<string, Sighting> | undefined;
  readonly #reportedAt = new Map<string, number>();
  playerCount: number | null = null;

  /** Who is on the server, as of the last look. */
  get present(): Sighting[] {
    return [...(this.#present?.values() ?? [])];
  }

  /** Undefined when the game gave no player list. */
  async look(round: ConnectedRound): Promise<FailedKicks | undefined> {
    const { connection } = round;
    const players = await connection.listPlayers();
    if (!players) return undefined;
    this.playerCount = players.length;
    const arrivals = await this.#record(
      round,
      players.filter(({ ids }) => ids.length > 0),
    );
    const hits =
      players.length > 0 ? await bansHitting(round.app.db, round.server.orgId, players.flatMap(namesOf)) : [];
    for (const { player } of arrivals) {
      const shadow = hitsOn(player, hits).find((ban) => ban.shadow && targets(ban, round.server));
      if (shadow) await this.#report(round, player, shadow, 'is shadow-banned, and has joined');
    }

    const offenders = await findOffenders(round, players, hits);
    const errors = new Map<Offender, string | undefined>();
    for (const offender of offenders)
      errors.set(offender, (await connection.kick(offender.player, offender.message)).error);
    const after = new Set(
      (offenders.length > 0 ? ((await connection.listPlayers()) ?? players) : []).map(keyOf),
    );

    const failedKicks: FailedKicks = new Map();
    for (const [{ player, bans, entryIds }, error] of errors) {
      if (after.has(keyOf(player))) {
        const why = `${oneLine(player.name)} is still on the server: ${error ?? 'they were kicked, but have not left yet.'}`;
        for (const key of [...bans.map(({ id }) => id), ...entryIds]) failedKicks.set(key, why);
      }
      // An address or a name can be an innocent player's too, so staff should see whom it caught.
      const wide = bans.find(({ identifierType }) => isWide(identifierType));
      if (wide && !error)
        await this.#report(
          round,
          player,
          wide,
          `matched the ban on ${banSubject(wide)}, and was kicked from`,
        );
    }
    return failedKicks;
  }

  async #record({ app, server }: ConnectedRound, players: OnlinePlayer[]): Promise<Sighting[]> {
    const before = this.#present;
    const newcomers = players.filter((player) => !before?.has(keyOf(player)));
    const arrivals =
      newcomers.length > 0
        ? await change(app, system(server.orgId), 'viewer', async (tx) => {
            await alertOnListed(tx, server, newcomers);
            await dropAnnouncedBans(
              tx,
              server,
              newcomers.flatMap(({ ids }) => ids),
            );
            const sightings = await recordArrivals(tx, server, newcomers);
            const joined = await idsOfAccounts(
              tx.db,
              server.orgId,
              sightings.map(({ accountId }) => accountId),
            );
            await alertOnWatched(tx, server, joined);
            await hintAtEvasion(tx, server, joined);
            return sightings;
          })
        : [];
    const all = [...players.flatMap((player) => before?.get(keyOf(player)) ?? []), ...arrivals];
    if (!before || all.length - arrivals.length < before.size) {
      await recordDepartures(
        app.db,
        server,
        app.clock.now(),
        all.map(({ accountId }) => accountId),
      );
    }
    this.#present = new Map(all.map((sighting) => [keyOf(sighting.player), sighting]));
    return arrivals;
  }

  async #report(
    { app, server }: ConnectedRound,
    player: OnlinePlayer,
    ban: Ban,
    what: string,
  ): Promise<void> {
    const now = app.clock.now().getTime();
    for (const [key, at] of this.#reportedAt) if (now - at > REPORT_EVERY_MS) this.#reportedAt.delete(key);
    const key = `${ban.id} ${player.ids.map(idKey)}`;
    if (this.#reportedAt.has(key)) return;
    const ids = player.ids.slice(0, 1).map(showIdentifier);
    const text = `👁️ ${bold(player.name)} (${ids}) ${what} ${bold(server.name)}.`;
    await change(app, system(server.orgId), 'viewer', (tx) =>
      postLog(tx, { text, buttons: [openBanButton(ban)] }),
    );
    this.#reportedAt.set(key, now);
  }
}

function namesOf({ ids, name, address }: OnlinePlayer): Identifier[] {
  const ip = address && normaliseAddress(address);
  const names: Identifier[] = [...ids, { type: 'name', value: oneLine(name) }];
  return ip ? [...names, { type: 'ip', value: ip }] : names;
}

function hitsOn(player: OnlinePlayer, hits: Hit[]): Ban[] {
  const names = new Set(namesOf(player).map(idKey));
  return hits.filter(({ identifier }) => names.has(idKey(identifier))).map(({ ban }) => ban);
}

async function findOffenders(
  { app, server, connection }: ConnectedRound,
  players: OnlinePlayer[],
  hits: Hit[],
): Promise<Offender[]> {
  const running = ({ expiresAt }: { expiresAt: Date | null }): boolean =>
    !expiresAt || expiresAt > app.clock.now();
  // A game with a list of its own enforces that list itself, and may have lifted one since we last read it.
  const names = players.flatMap(namesOf).filter((name) => !connection.bans || !isGameId(name));
  const serverOnly = names.length > 0 ? await serverOnlyBansOn(app.db, server.orgId, names) : [];
  const offenders: Offender[] = [];
  for (const player of players) {
    const spares = async ({ type }: Identifier, ban?: Ban): Promise<boolean> =>
      isWide(type) && isSparedBy(app.db, server.orgId, player.ids, ban);
    const bans: Ban[] = [];
    for (const ban of hitsOn(player, hits).sort(byLongest)) {
      if (enforcedOn(ban, server) && running(ban) && !(await spares(identifierOf(ban), ban))) bans.push(ban);
    }
    const own = new Set(namesOf(player).map(idKey));
    const entries: ServerOnlyBan[] = [];
    for (const entry of serverOnly) {
      const matches = entry.serverId === server.id && running(entry) && own.has(idKey(entry.identifier));
      if (matches && !(await spares(entry.identifier))) entries.push(entry);
    }
    if (bans.length + entries.length === 0) continue;
    // The appeal page finds bans by account, so it would not show one on an address or a name.
    const [ban] = bans;
    const address = ban && !isWide(ban.identifierType) ? shortAppealAddress(app, server) : undefined;
    const message = ban ? gameMessage(ban, address) : `Banned: ${entries[0]?.reason}`;
    offenders.push({ player, message, bans, entryIds: entries.map(({ id }) => id) });
  }
  return offenders;
}
