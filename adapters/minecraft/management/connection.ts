import { z } from 'zod';
import type {
  BanTarget,
  Connection,
  ConnectOptions,
  GameEvent,
  OnlinePlayer,
  Outcome,
} from '../../adapter.ts';
import { refusal } from '../../orders.ts';
import { oneLine, shareAnId } from '../../text.ts';
import { Wire } from '../../wire.ts';
import { kindOf, playerId, UUID } from '../ids.ts';
import { MATCHES_NOBODY, OFFLINE_MODE } from '../wording.ts';
import { literal, ManagedBans, subjectOf } from './bans.ts';
import { acceptsAnyName } from './offline-mode.ts';
import { type Answer, Rpc, stillStarting } from './rpc.ts';
import { Ban, Player, Players, Status } from './shapes.ts';
import { MANAGEMENT_NAMES, openSocket } from './socket.ts';
import { managedWhitelist } from './whitelist.ts';

const UNLESS_PROXIED =
  'If a proxy checks its accounts, the ban holds, and is confirmed once anyone has joined.';

const outcomeOf = (answer: Answer<unknown>): Outcome =>
  'fault' in answer ? refusal(answer.fault) : { ok: true };
const recipients = ({ ids }: OnlinePlayer): Player[] => ids.map(({ value }) => ({ id: value }));

export async function connectToManagement(options: ConnectOptions, tls: boolean): Promise<Connection> {
  const wire = new Wire(options, MANAGEMENT_NAMES);
  const socket = await openSocket(wire, options, tls);
  const rpc = new Rpc(wire, socket);
  const { now = () => new Date() } = options;
  const bans = new ManagedBans(rpc, now);
  /** Whether it is in offline mode, by its players' UUIDs and by a probe. The players are the better guide. */
  const offline: { byPlayers?: boolean; byProbe?: boolean } = {};
  const isOffline = (): boolean | undefined => offline.byPlayers ?? offline.byProbe;

  function meet(players: Player[]): OnlinePlayer[] {
    const met = players.map(({ id, name }) => ({
      name: name ?? '',
      ids: id && UUID.test(id) ? [playerId(id)] : [],
    }));
    const kinds = met.flatMap(({ ids }) => ids.map(({ value }) => kindOf(value)));
    if (kinds.some((kind) => kind !== 'bedrock')) offline.byPlayers ||= kinds.includes('offline');
    return met;
  }

  function whyIneffective({ type, value }: BanTarget): string | undefined {
    if (!isOffline() || type !== 'minecraft_uuid' || kindOf(value) !== 'mojang') return undefined;
    return offline.byPlayers ? MATCHES_NOBODY : `${MATCHES_NOBODY} ${UNLESS_PROXIED}`;
  }

  function eventOf(name: string, subject: unknown): GameEvent | undefined {
    if (name === 'players/joined') {
      const [player] = meet(Players.safeParse([subject]).data ?? []);
      return player && { kind: 'joined', player };
    }
    if (!/^(?:ip_)?bans\//.test(name)) return undefined;
    return bans.changing.has(changedBy(subject)) ? undefined : { kind: 'bans_changed' };
  }

  rpc.onNotification = (name, subject) => {
    const event = eventOf(name, subject);
    if (event) options.onEvent?.(event);
  };
  // The port opens before the world has loaded.
  const status = await rpc.read('server/status', Status);
  if (!status.started) throw wire.fail(stillStarting());
  meet(status.players ?? []);
  const listPlayers = async (): Promise<OnlinePlayer[]> => meet(await rpc.read('players', Players));

  return {
    async describe() {
      const { version, players } = await rpc.read('server/status', Status);
      meet(players ?? []);
      if (isOffline() === undefined) offline.byProbe = await acceptsAnyName(rpc, bans.changing, now());
      return oneLine(`Minecraft ${version?.name ?? ''}`) + (isOffline() ? ', in offline mode' : '');
    },
    listPlayers,
    async kick(player, reason) {
      const kicks = recipients(player).map((each) => ({
        player: each,
        message: { literal: literal(reason) },
      }));
      return outcomeOf(await rpc.attempt('players/kick', Players, kicks));
    },
    async tell(player, text) {
      // The game answers true whether or not anyone was there to see it.
      if (!(await listPlayers()).some(({ ids }) => shareAnId(ids, player.ids)))
        return { ok: false, error: 'That player is not on the server.' };
      const message = {
        message: { literal: literal(text) },
        overlay: false,
        receivingPlayers: recipients(player),
      };
      return outcomeOf(await rpc.attempt('server/system_message', z.boolean(), message));
    },
    bans: { ...bans.asList(), whyIneffective },
    slots: { exclusive: managedWhitelist(rpc) },
    warnings: () => (isOffline() ? [OFFLINE_MODE] : []),
    pins: socket.fingerprint ? { fingerprint: socket.fingerprint } : {},
    closed: wire.closed,
    close: () => wire.close(() => socket.webSocket.close()),
  };
}

/** A notification about a ban carries the ban if it was added, and its player or address if it was removed. */
function changedBy(subject: unknown): string {
  if (typeof subject === 'string') return subject;
  return (
    subjectOf(Ban.safeParse(subject).data ?? {}) || subjectOf({ player: Player.safeParse(subject).data })
  );
}
