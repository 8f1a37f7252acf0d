import type { Socket } from 'node:net';
import type { GameId } from '../../../adapters/adapter.ts';
import { steamId } from './ids.ts';
import { CentralBans } from './rust-central-bans.ts';
import { COMMANDS, type Command } from './rust-commands.ts';
import { LOADERS } from './rust-loaders.ts';
import { splitArguments } from './rust-syntax.ts';
import { UserTable } from './rust-users.ts';
import { BARE_CLOSE_FRAME, WebRconPeer } from './rust-webrcon.ts';
import { GameSim, type ListKeepingSim, type SimOptions, type SimPlayer } from './sim.ts';

export interface RustOptions extends SimOptions {
  /** From before the lock-out and the connection limits, when `&qute;` still meant a quote. */
  olderBuild?: boolean;
  /** Without one, its commands are unknown. */
  loader?: keyof typeof LOADERS;
  /** It is not known whether a TCP reset frees a connection's place at once. Any other close does not. */
  resetFrees?: boolean;
  /** It is not known how a connection over the limits is refused. */
  limitsLookLike?: 'hang-up' | 'wrong password';
}

const TURNS_RCON_OFF = /^(?:changeme|abc123|qwerty|qwerty123|123456|000000|password123|password)?$/i;
const LOCK_OUT = { failures: 5, ms: 300_000 };
const LIMITS = { cooldownMs: 1_000, connections: 4, closedCountsMs: 180_000 };
const SERVER_CHANNEL = 2;

/** A Rust server's WebRCON. Every client is on loopback, so all share one address's limits. */
export class RustSim extends GameSim implements ListKeepingSim {
  readonly serverOptions = {};
  readonly settings = {};
  readonly users = new UserTable(() => this.seconds());
  /** The ids in each group of the plugin loader. */
  readonly groups = new Map([['vip', new Set<string>()]]);
  readonly centralBans = new CentralBans(() => this.seconds());
  /** What every player has been told in chat. */
  readonly announced: string[] = [];
  readonly olderBuild: boolean;
  maxPlayers = 100;
  wrongPasswords = 0;
  /** Connections refused for coming too soon, or for being too many. */
  overLimits = 0;
  /** The most commands that have run in one frame. */
  busiestFrame = 0;
  /** Called before each command. It may give the frames to answer with instead, or throw as a command can. */
  intercept: ((command: string) => string[] | undefined) | undefined;
  readonly #options: RustOptions;
  readonly #known: Map<string, Command>;
  readonly #peers = new Set<WebRconPeer>();
  readonly #characters = new Set<string | undefined>();
  #queue: { peer: WebRconPeer; id: number; command: string }[] = [];
  #frame: NodeJS.Timeout | undefined;
  #makingMap = false;
  #lockedUntil = 0;
  #lastLoginAt = Number.NEGATIVE_INFINITY;
  #closedAt: number[] = [];

  static async start(options: RustOptions = {}) {
    const sim = new RustSim(options);
    await sim.up();
    return sim;
  }

  constructor(options: RustOptions) {
    super(options);
    this.#options = options;
    this.#known = new Map(Object.entries({ ...COMMANDS, ...(options.loader && LOADERS[options.loader]) }));
    this.olderBuild = options.olderBuild ?? false;
  }

  seconds() {
    return Math.floor(this.now().getTime() / 1000);
  }

  get lockedOut() {
    return this.now().getTime() < this.#lockedUntil;
  }

  /** While true, logins work and commands wait. */
  set makingMap(making: boolean) {
    this.#makingMap = making;
    this.#scheduleFrame();
  }

  override async up() {
    await super.up();
    if (TURNS_RCON_OFF.test(this.password)) await this.down();
  }

  override async down() {
    clearTimeout(this.#frame);
    this.#frame = undefined;
    this.#queue = [];
    await super.down();
    this.#closedAt = [];
    this.#lastLoginAt = Number.NEGATIVE_INFINITY;
  }

  async crash() {
    await this.down();
    this.online.length = 0;
    this.wrongPasswords = 0;
    this.#lockedUntil = 0;
    this.users.load((command) => this.console(command));
  }

  /** Runs a command as another admin would, of which our client is told nothing. Gives its reply. */
  console(command: string) {
    return this.#run(command, undefined, 0);
  }

  person(n: number, name = `Player ${n}`): SimPlayer {
    return { name, steam: steamId(n), ip: `192.0.2.${(n % 250) + 1}` };
  }

  idOf({ steam = '' }: SimPlayer): GameId {
    return { type: 'steam_id', value: steam };
  }

  banOn({ steam = '', owner = '' }: SimPlayer) {
    const ban = [steam, owner].map((id) => this.users.get(id)).find((user) => user?.group === 'Banned');
    return ban && { reason: ban.notes, until: ban.expiry > 0 ? new Date(ban.expiry * 1000) : null };
  }

  bannedIds() {
    return this.users.inGroup('Banned').map(([id]) => id);
  }

  banInGame({ steam, name }: SimPlayer, reason: string) {
    this.console(`unban ${steam}`);
    COMMANDS.banid?.({ sim: this, args: [steam ?? '', name, reason], log() {}, announce() {} });
    this.users.save();
  }

  unbanInGame({ steam }: SimPlayer) {
    this.console(`unban ${steam}`);
    this.users.save();
  }

  hasSlot({ steam = '' }: SimPlayer) {
    return (this.users.get(steam)?.group ?? 'Banned') !== 'Banned';
  }

  setSlotInGame({ steam }: SimPlayer, held: boolean) {
    this.console(`${held ? 'skipqueueid' : 'removeskipqueue'} ${steam}`);
    this.users.save();
  }

  join(player: SimPlayer) {
    if (this.banOn(player) || (this.online.length >= this.maxPlayers && !this.hasSlot(player))) return false;
    this.finishLoading(player);
    return true;
  }

  /** Bans are checked at login only, so someone who was banned while they loaded gets in. */
  finishLoading(player: SimPlayer) {
    player.ip ??= '192.0.2.10';
    const { name, steam, ip, owner } = player;
    this.online.push(player);
    this.log(
      this.#characters.has(steam)
        ? `${ip}:50000/${steam}/${name} joined [windows/${owner ?? steam}]`
        : `${name} with steamid ${steam} joined from ip ${ip}:50000`,
    );
    this.#characters.add(steam);
  }

  chat(nameOrId: string, text: string, channel = 0) {
    if (/^[/\\]/.test(text)) return;
    const { steam = '', name } = this.player(nameOrId);
    const said = text.slice(0, 128);
    this.log(`[CHAT] ${name}[${steam}] : ${said}`);
    for (const peer of this.#peers) peer.send(-1, this.#chatJson(channel, steam, name, said), 'Chat');
  }

  log(line: string) {
    for (const peer of this.#peers) peer.send(0, line);
  }

  putOff(player: SimPlayer, reason: string) {
    this.kicks.push({ player, reason });
    this.drop(player);
  }

  protected serve(socket: Socket) {
    const peer = new WebRconPeer(socket, {
      refuse: (path) => {
        const refusal = this.#refusal(path);
        if (!refusal) this.#peers.add(peer);
        return refusal;
      },
      enqueue: (from, id, command) => {
        this.#queue.push({ peer: from, id, command });
        this.#scheduleFrame();
      },
    });
    socket.on('close', (wasReset) => {
      const freed = wasReset && (this.#options.resetFrees ?? true);
      if (this.#peers.delete(peer) && !freed) this.#closedAt.push(this.now().getTime());
    });
    return (chunk: Buffer) => peer.read(chunk);
  }

  #refusal(path: string) {
    const now = this.now().getTime();
    if (this.lockedOut) return BARE_CLOSE_FRAME;
    if (path !== `/${this.password}`) {
      if (++this.wrongPasswords >= LOCK_OUT.failures && !this.olderBuild)
        this.#lockedUntil = now + LOCK_OUT.ms;
      return BARE_CLOSE_FRAME;
    }
    const counted = this.#peers.size + this.#closedAt.filter((at) => now - at < LIMITS.closedCountsMs).length;
    if (!this.olderBuild && (now - this.#lastLoginAt < LIMITS.cooldownMs || counted >= LIMITS.connections)) {
      this.overLimits += 1;
      return this.#options.limitsLookLike === 'wrong password' ? BARE_CLOSE_FRAME : Buffer.alloc(0);
    }
    this.#lastLoginAt = now;
    this.logins += 1;
    return undefined;
  }

  #scheduleFrame() {
    if (this.#makingMap || this.#queue.length === 0) return;
    const frameMs = this.#options.frameMs ?? 33;
    this.#frame ??= setTimeout(
      () => {
        this.#frame = undefined;
        this.busiestFrame = Math.max(this.busiestFrame, this.#queue.length);
        for (const { peer, id, command } of this.#queue.splice(0)) {
          this.commands.push(command);
          this.#run(command, peer, id);
        }
      },
      frameMs - (Date.now() % frameMs),
    );
  }

  #run(command: string, peer: WebRconPeer | undefined, id: number) {
    const [word = '', ...args] = splitArguments(command, this.olderBuild);
    const name = word.toLowerCase().replace(/^global\./, '');
    const log = (text: string) => peer?.send(id, text);
    const announce = (text: string) => {
      this.announced.push(text);
      peer?.send(-1, this.#chatJson(SERVER_CHANNEL, '0', 'SERVER', text), 'Chat');
    };
    try {
      const instead = peer && this.intercept?.(command);
      if (instead) return void instead.forEach(log);
      const reply = this.#known.get(name)?.({ sim: this, args, log, announce });
      if (reply !== undefined) log(reply);
      return reply;
    } catch (error) {
      return void log(`Error: global.${name} - ${(error as Error).message} (Assembly-CSharp)`);
    }
  }

  #chatJson(Channel: number, UserId: string, Username: string, Message: string) {
    return JSON.stringify(
      { Channel, Message, UserId, Username, Color: '#5af', Time: this.seconds() },
      null,
      2,
    );
  }
}
