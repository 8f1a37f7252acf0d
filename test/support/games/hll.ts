import type { Socket } from 'node:net';
import type { GameId } from '../../../adapters/adapter.ts';
import { information } from './hll-information.ts';
import { HllLog } from './hll-log.ts';
import { type Answer, HllPeer } from './hll-rcon.ts';
import { steamId } from './ids.ts';
import { GameSim, type ListKeepingSim, type SimOptions, type SimPlayer } from './sim.ts';

const HOUR = 3_600_000;
const OK = { status: 200 } as const;
const BAD_REQUEST = { status: 400 } as const;

/** A made-up id of a player who is not on Steam. */
export const hllId = (n: number) => `4b11f00d${n.toString(16).padStart(24, '0')}`;
/** EOS ids differ from game to game. */
export const hllEosId = (n: number) => `0002beef${n.toString(16).padStart(24, '0')}`;

export interface HllOptions extends SimOptions {
  /** How far the dates that it writes, with a `Z`, are ahead of UTC. */
  zoneHours?: number;
}

export interface HllBan {
  name: string;
  at: Date;
  hours: number;
  reason: string;
  admin: string;
}

const idOf = (player: SimPlayer) => player.steam ?? player.hll ?? '';
const logged = ({ name }: SimPlayer) => name.slice(0, 20);

/** Hell Let Loose's RCON V2. It runs one request in each frame, and of two that wait, sometimes the later first. */
export class HllSim extends GameSim implements ListKeepingSim {
  readonly serverOptions = {};
  readonly settings = {};
  /** Expired bans stay here, and cannot be removed. */
  readonly temporary = new Map<string, HllBan>();
  readonly permanent = new Map<string, HllBan>();
  /** Each id's comment. */
  readonly vips = new Map<string, string>();
  readonly log = new HllLog(this.now, (at) => this.#dated(at));
  vipSlots = 2;
  /** None of these four has been confirmed either way. */
  replacesBans = true;
  kicksOnBan = true;
  blanksExpiredBans = false;
  vipTextField: 'comment' | 'description' = 'comment';
  /** Some fields are empty meanwhile. */
  betweenMatches = false;
  /** Update 17 spoke first, with a key of 4 bytes. Update 18's header had no magic number. */
  update: 17 | 18 | 20 = 20;
  /** As Update 18 did: VIPs are listed as bare ids. */
  listsBareVips = false;
  /** Knows everyone by their EOS id, as Hell Let Loose: Vietnam does. */
  isVietnam = false;
  /** Answers a request in the game's place. */
  intercept: ((command: string) => Answer | undefined) | undefined;
  readonly #zoneMs: number;
  readonly #frameMs: number;
  readonly #peers = new Set<HllPeer>();
  readonly #waiting: (() => void)[] = [];
  #frames = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(options: HllOptions) {
    super(options);
    this.#zoneMs = (options.zoneHours ?? -5) * HOUR;
    this.#frameMs = options.frameMs ?? 50;
  }

  static async start(options: HllOptions = {}) {
    const sim = new HllSim(options);
    await sim.up();
    return sim;
  }

  person(n: number, name = `Player ${n}`): SimPlayer {
    return { name, steam: steamId(n), eos: hllEosId(n) };
  }

  idOf(player: SimPlayer): GameId {
    return { type: player.steam ? 'steam_id' : 'hll_id', value: idOf(player) };
  }

  join(player: SimPlayer) {
    if (this.banOn(player)) return false;
    this.online.push(player);
    this.log.write(`CONNECTED ${logged(player)} (${idOf(player)})`);
    return true;
  }

  chat(nameOrId: string, text: string, channel = 'Team', side = 'Allies') {
    const player = this.player(nameOrId);
    this.log.write(`CHAT[${channel}][${logged(player)}(${side}/${idOf(player)})]: ${text}`);
  }

  banOn(player: SimPlayer) {
    const [forGood, timed] = [this.permanent.get(idOf(player)), this.temporary.get(idOf(player))];
    if (forGood) return { reason: forGood.reason, until: null };
    return timed && this.#isRunning(timed) ? { reason: timed.reason, until: endOf(timed) } : undefined;
  }

  bannedIds() {
    const timed = [...this.temporary].filter(([, ban]) => this.#isRunning(ban)).map(([id]) => id);
    return [...new Set([...this.permanent.keys(), ...timed])].sort();
  }

  /** With `hours`, the ban goes on the temporary list, and leaves a permanent one where it is. */
  banInGame(player: SimPlayer, reason: string, hours = 0) {
    if (hours === 0) this.temporary.delete(idOf(player));
    this.#ban(idOf(player), { hours, reason, admin: 'Sarge' });
  }

  /** The game's own ban, which no admin made. */
  banForTeamKilling(player: SimPlayer) {
    this.#ban(idOf(player), { hours: 2, reason: 'Team killing', admin: '' }, 'FOR TEAM KILLING!');
  }

  unbanInGame(player: SimPlayer) {
    for (const list of [this.temporary, this.permanent]) list.delete(idOf(player));
  }

  hasSlot(player: SimPlayer) {
    return this.vips.has(idOf(player));
  }

  setSlotInGame(player: SimPlayer, held: boolean) {
    if (held) this.vips.set(idOf(player), 'Donor');
    else this.vips.delete(idOf(player));
  }

  endLogins() {
    for (const peer of this.#peers) peer.token = undefined;
  }

  async crash() {
    await this.down();
    this.online.length = 0;
    this.log.clear();
  }

  protected override drop(player: SimPlayer) {
    super.drop(player);
    this.log.write(`DISCONNECTED ${logged(player)} (${idOf(player)})`);
  }

  protected serve(socket: Socket) {
    if (this.update === 17) socket.write('\x01\x02\x03\x04');
    // Update 18 takes the magic number for a request's id, and the id of 0 that follows for its length.
    if (this.update < 20) return () => void socket.end();
    const peer = new HllPeer(socket, {
      logIn: (password) => ++this.logins > 0 && password === this.password,
      enqueue: (run) => this.#enqueue(run),
      run: (name, args) => {
        const command = [name, ...Object.values(args)].join(' ').trim();
        this.commands.push(command);
        return this.intercept?.(command) ?? this.#run(name, args);
      },
    });
    this.#peers.add(peer);
    socket.on('close', () => this.#peers.delete(peer));
    return (chunk: Buffer) => peer.read(chunk);
  }

  #enqueue(run: () => void) {
    this.#waiting.push(run);
    this.#awaitFrame();
  }

  #awaitFrame() {
    if (this.#timer || this.#waiting.length === 0) return;
    this.#timer = setTimeout(
      () => {
        this.#timer = undefined;
        const overtakes = ++this.#frames % 3 === 0 && this.#waiting.length > 1;
        this.#waiting.splice(overtakes ? 1 : 0, 1)[0]();
        this.#awaitFrame();
      },
      this.#frameMs - (performance.now() % this.#frameMs) + 1,
    );
  }

  #run(name: string, args: Record<string, unknown>): Answer {
    const id = String(args.playerid ?? '');
    const player = this.online.find((each) => idOf(each) === id);
    const terms = { reason: String(args.reason ?? ''), admin: String(args.adminname ?? '') };
    switch (name) {
      case 'TemporaryBanPlayer':
        if (!Number.isInteger(args.duration) || args.duration <= 0 || args.duration >= 2 ** 31)
          throw new Error(`Nobody knows what a ban of ${args.duration} hours does`);
        return this.#ban(id, { ...terms, hours: args.duration });
      case 'PermanentBanPlayer':
        return this.#ban(id, { ...terms, hours: 0 });
      case 'RemoveTemporaryBan':
        return this.#isRunning(this.temporary.get(id)) && this.temporary.delete(id) ? OK : BAD_REQUEST;
      case 'RemovePermanentBan':
        return this.permanent.delete(id) ? OK : BAD_REQUEST;
      case 'GetTemporaryBans':
        return this.#banList(this.temporary);
      case 'GetPermanentBans':
        return this.#banList(this.permanent);
      case 'KickPlayer':
        if (player) this.#kick(player, terms.reason);
        return player ? OK : BAD_REQUEST;
      case 'MessagePlayer':
        if (player) this.told.push({ player, text: String(args.message) });
        return OK;
      case 'AddVip':
        this.vips.set(id, String(args[this.vipTextField] ?? ''));
        return OK;
      case 'RemoveVip':
        return id && this.vips.delete(id) ? OK : BAD_REQUEST;
      case 'SetVipSlotCount':
        this.vipSlots = Number(args.vipslotcount);
        return OK;
      case 'GetServerInformation': {
        const content = information(this, args.name, args.value);
        return content ? { ...OK, content } : { status: 500 };
      }
      case 'GetAdminLog':
        return { ...OK, content: { entries: this.log.since(Number(args.logbacktracktime)) } };
      case 'ServerBroadcast':
        return 'silence';
      default:
        return { ...BAD_REQUEST, message: 'Unable to identify command' };
    }
  }

  /** The id is not checked. */
  #ban(
    id: string,
    terms: Pick<HllBan, 'hours' | 'reason' | 'admin'>,
    why = `BY THE ADMINISTRATOR!\n\n${terms.reason}`,
  ) {
    const player = this.online.find((each) => idOf(each) === id);
    const list = terms.hours > 0 ? this.temporary : this.permanent;
    if (this.replacesBans || !list.has(id))
      list.set(id, { ...terms, name: player?.name ?? '', at: this.now() });
    if (player) {
      const length =
        terms.hours > 0 ? `BANNED FOR ${terms.hours.toLocaleString('en')} HOURS` : 'PERMANENTLY BANNED';
      this.log.write(`BAN: [${logged(player)}] has been banned. [${length} ${why}]`);
      if (this.kicksOnBan) this.#kick(player, terms.reason);
    }
    return OK;
  }

  #kick(player: SimPlayer, reason: string) {
    this.kicks.push({ player, reason });
    this.log.write(`KICK: [${logged(player)}] has been kicked. [${reason}]`);
    this.drop(player);
  }

  #isRunning(ban: HllBan | undefined) {
    return !!ban && endOf(ban) > this.now();
  }

  #banList(list: Map<string, HllBan>) {
    const banList = [...list].map(([userId, ban]) => {
      const blank = this.blanksExpiredBans && list === this.temporary && !this.#isRunning(ban);
      return {
        userId,
        userName: blank ? '' : ban.name,
        timeOfBanning: blank ? '' : this.#dated(ban.at),
        durationHours: blank ? 0 : ban.hours,
        banReason: blank ? '' : ban.reason,
        adminName: blank ? '' : ban.admin,
      };
    });
    return { ...OK, content: { banList } };
  }

  #dated(at: Date) {
    return new Date(at.getTime() + this.#zoneMs).toISOString();
  }
}

const endOf = ({ at, hours }: HllBan) => new Date(at.getTime() + hours * HOUR);
