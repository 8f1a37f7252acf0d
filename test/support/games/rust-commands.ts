import type { RustSim } from './rust.ts';
import { lengthSuffix, readExpiry } from './rust-syntax.ts';
import type { Group } from './rust-users.ts';
import type { SimPlayer } from './sim.ts';

/** One running command. What it logs or says in chat goes only to its sender. */
export interface Call {
  sim: RustSim;
  args: string[];
  log(text: string): void;
  announce(text: string): void;
}

/** Gives the reply. */
export type Command = (call: Call) => string;

const indented = (value: unknown) => JSON.stringify(value, null, 2);

const onId =
  (run: (id: string, call: Call) => string): Command =>
  (call) => {
    const id = /^\d{1,19}$/.test(call.args[0] ?? '') ? BigInt(call.args[0] ?? 0) : 0n;
    if (id < 70_000_000_000_000_000n) return `This doesn't appear to be a 64bit steamid: ${id}`;
    return run(String(id), call);
  };

function find({ sim, args: [wanted = ''] }: Call) {
  return (
    sim.online.find(({ steam }) => steam === wanted) ??
    sim.online.find(({ name }) => name.toLowerCase().startsWith(wanted.toLowerCase()))
  );
}

function putOff({ sim, log }: Call, player: SimPlayer, reason: string) {
  sim.putOff(player, reason);
  log(`${player.ip}:50000/${player.steam}/${player.name} kicked: ${reason}`);
}

const banid = onId((id, call) => {
  const { sim, args } = call;
  const [, given = 'unnamed', reason = 'no reason', written] = args;
  if (sim.users.get(id)?.group === 'Banned') return `User ${id} is already banned`;
  const now = sim.seconds();
  const expiry = readExpiry(written, now);
  if (expiry > 0 && expiry <= now) return 'Expiry time is in the past';
  const length = lengthSuffix(expiry, now);
  const player = sim.online.find(({ steam }) => steam === id);
  const name = player?.name ?? given;
  if (player?.owner) sim.users.set(player.owner, 'Banned', name, given, expiry);
  if (player) {
    call.announce(`Kickbanning ${name}${length} (${reason})`);
    putOff(call, player, reason);
  }
  sim.users.set(id, 'Banned', name, reason, expiry);
  const also = player?.owner ? ` and also banned ownerid ${player.owner}` : '';
  return `Banned User${length}: ${id} - "${name}" for "${reason}"${also}`;
});

/** These silently lift a ban, and save. */
const addStaff = (group: Group) =>
  onId((id, { sim, args: [, name = 'unnamed', note] }) => {
    sim.users.set(id, group, name, note);
    sim.users.save();
    return `Added ${group.toLowerCase()} ${name}, steamid ${id}`;
  });

const removeStaff = (group: Group) =>
  onId((id, { sim }) => {
    if (sim.users.get(id)?.group !== group) return `User ${id} isn't a ${group.toLowerCase()}`;
    sim.users.delete(id);
    sim.users.save();
    return `Removed ${group}: ${id}`;
  });

function banlist({ sim }: Call) {
  const left = (expiry: number) =>
    expiry > 0 ? `${((expiry - sim.seconds()) / 60).toFixed(3)} min` : 'permanent';
  return sim.users
    .inGroup('Banned')
    .map(([id, { expiry }], index) => `${index + 1} ${id} : ${left(expiry)}\n`)
    .join('');
}

export const COMMANDS: Record<string, Command> = {
  banid,
  banlist,
  ownerid: addStaff('Owner'),
  moderatorid: addStaff('Moderator'),
  removeowner: removeStaff('Owner'),
  removemoderator: removeStaff('Moderator'),
  echo({ args, log }) {
    log(args.join(' '));
    return '';
  },
  ban(call) {
    const player = find(call);
    if (!player) return 'Player not found';
    const [, reason = 'no reason', expiry = '-1'] = call.args;
    const reply = banid({ ...call, args: [player.steam ?? '', reason, reason, expiry] });
    call.sim.users.save();
    return reply;
  },
  unban: onId((id, { sim }) => {
    if (sim.users.get(id)?.group !== 'Banned') return `User ${id} isn't banned`;
    sim.users.delete(id);
    return `Unbanned User: ${id}`;
  }),
  kick(call) {
    const player = find(call);
    if (!player) return 'Player not found';
    const [, reason = 'no reason'] = call.args;
    call.announce(`Kicking ${player.name} (${reason})`);
    putOff(call, player, reason);
    return `Kicked: ${player.name}`;
  },
  bans: ({ sim }) =>
    indented(sim.users.inGroup('Banned').map(([steamid, user]) => ({ steamid, ...user }))).replace(
      /^( {4}"steamid": )"(\d+)"/gm,
      '$1$2',
    ),
  banlistex: ({ sim }) =>
    sim.users
      .inGroup('Banned')
      .map(([id, user], index) => `${index + 1} ${id} "${user.username}" "${user.notes}" ${user.expiry}\n`)
      .join(''),
  listid(call) {
    const count = call.sim.users.inGroup('Banned').length;
    return `ID filter list: ${['empty', '1 entry'][count] ?? `${count} entries`}\n${banlist(call)}`;
  },
  skipqueueid: onId((id, { sim, args: [, name = 'unnamed', note] }) => {
    const group = sim.users.get(id)?.group;
    if (group === 'Banned') return `User ${id} is banned`;
    if (group) return `User ${id} will already skip the queue (${group})`;
    sim.users.set(id, 'SkipQueue', name, note);
    return `Added skip queue permission for ${name} (${id})`;
  }),
  /** Admits someone who is waiting now, and stores nothing. */
  skipqueue: onId((id, { sim }) => {
    const player = sim.queued.find(({ steam }) => steam === id);
    if (player) sim.admit(player);
    return '';
  }),
  removeskipqueue: onId((id, { sim }) => {
    const group = sim.users.get(id)?.group;
    if (group === 'Owner' || group === 'Moderator')
      return `User is a ${group}, cannot remove skip queue permission with this command`;
    if (group !== 'SkipQueue') return 'User does not have skip queue permission';
    sim.users.delete(id);
    return `Removed skip queue permission: ${id}`;
  }),
  'server.writecfg'({ sim }) {
    sim.users.save();
    sim.serverAuto = { maxPlayers: sim.maxPlayers };
    return 'Config Saved';
  },
  'server.maxplayers'({ sim, args: [count] }) {
    sim.maxPlayers = Number(count ?? sim.maxPlayers);
    return `server.maxplayers: "${sim.maxPlayers}"`;
  },
  quit({ sim }) {
    sim.users.save();
    void sim.crash();
    return '';
  },
  'server.save'({ log }) {
    log('Saving complete');
    return '';
  },
  playerlist: ({ sim }) =>
    indented(
      sim.online.map(({ steam, name, ip }, index) => ({
        SteamID: steam,
        OwnerSteamID: '0',
        DisplayName: name,
        Ping: 34,
        Address: `${ip}:50000`,
        EntityId: 112_233 + index,
        ConnectedSeconds: 120,
        [sim.olderBuild ? 'VoiationLevel' : 'ViolationLevel']: 0,
        Health: 100,
      })),
    ),
  serverinfo: ({ sim }) =>
    indented({
      Hostname: 'Simulated Rust',
      MaxPlayers: sim.maxPlayers,
      Players: sim.online.length,
      Queued: sim.queued.length,
      Joining: sim.joining.length,
      Map: 'Procedural Map',
      Uptime: sim.seconds() - sim.startedAt,
      Restarting: false,
      Version: 2615,
      Protocol: '2615.274.1',
    }),
};
