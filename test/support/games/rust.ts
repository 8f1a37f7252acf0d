import type { Socket } from 'node:net';
import type { GameId } from '../../../adapters/adapter.ts';
import { steamId } from './ids.ts';
import { selfSigned } from './minecraft/certificate.ts';
import { CentralBans } from './rust-central-bans.ts';
import { COMMANDS, type Command } from './rust-commands.ts';
import { LOADERS } from './rust-loaders.ts';
import { LoginGate, type LoginOptions } from './rust-logins.ts';
import { splitArguments } from './rust-syntax.ts';
import { UserTable } from './rust-users.ts';
import { type FrameType, WebRconPeer } from './rust-webrcon.ts';
import { GameSim, type ListKeepingSim, type SimOptions, type SimPlayer } from './sim.ts';

export interface RustOptions extends SimOptions, LoginOptions {
  /** Without one, its commands are unknown. */
  loader?: keyof typeof LOADERS;
  /** `ssl` is `rcon.ssl`, and `source` is `rcon.web 0`. */
  console?: 'web' | 'ssl' | 'source';
}

const TURNS_RCON_OFF = /^(?:changeme|abc123|qwerty|qwerty123|123456|000000|password123|password)?$/i;
const SERVER_CHANNEL = 2;

/** A Rust server's WebRCON. */
export class RustSim extends GameSim implements ListKeepingSim {
  readonly serverOptions: Record<string, string>;
  readonly settings = {};
  readonly users = new UserTable(() => this.seconds());
  /** The ids in each group of the plugin loader. */
  readonly groups = new Map([['vip', new Set<string>()]]);
  readonly centralBans = new CentralBans(() => this.seconds());
  /** What every player has been told in chat. */
  readonly announced: string[] = [];
  readonly olderBuild: boolean;
  readonly gate: LoginGate;
  /** Those who wait for a place, and those who have one and are loading. No command lists either. */
  readonly queued: SimPlayer[] = [];
  readonly joining: SimPlayer[] = [];
  certificate: ReturnType<typeof selfSigned> | undefined;
  startedAt = this.seconds() - 3_600;
  maxPlayers = 100;
  /** serverauto.cfg: the settings as they were at the last `server.writecfg`, which the next start reads. */
  serverAuto = { maxPlayers: this.maxPlayers };
  /** A plugin that takes over chat, and may swallow a frame or give it another shape. */
  chatPlugin: ((json: string) => string | undefined) | undefined;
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
    this.gate = new LoginGate(options, () => this.now().getTime());
    this.certificate = options.console === 'ssl' ? selfSigned() : undefined;
    this.serverOptions = this.certificate ? { encryption: 'on' } : {};
  }

  seconds() {
    return Math.floor(this.now().getTime() / 1000);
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
    this.gate.forgetConnections();
  }

  async crash() {
    await this.down();
    for (const players of [this.online, this.queued, this.joining]) players.length = 0;
    this.startedAt = this.seconds();
    this.maxPlayers = this.serverAuto.maxPlayers;
    this.gate.forgetFailures();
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

  /** False if they are banned, or must wait in the queue. */
  join(player: SimPlayer) {
    if (this.banOn(player)) return false;
    const waits = this.#isFull && !this.hasSlot(player);
    if (waits) this.queued.push(player);
    else this.finishLoading(player);
    return !waits;
  }

  /** Gives someone in the queue a place. They are in the game once they `finishLoading`. */
  admit(player: SimPlayer) {
    this.joining.push(...this.queued.splice(this.queued.indexOf(player), 1));
  }

  /** Bans are checked at login only, so someone who was banned while they queued or loaded gets in. */
  finishLoading(player: SimPlayer) {
    if (this.joining.includes(player)) this.joining.splice(this.joining.indexOf(player), 1);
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
    const json = this.#chatJson(channel, steam, name, said);
    const shown = this.chatPlugin ? this.chatPlugin(json) : json;
    if (shown !== undefined) this.push(-1, shown, 'Chat');
  }

  /** A player's F7 report, whose subject and text are theirs to write. It comes with the same id as chat. */
  report(from: SimPlayer, target: SimPlayer, Message: string) {
    const people = {
      PlayerId: from.steam,
      PlayerName: from.name,
      TargetId: target.steam,
      TargetName: target.name,
    };
    this.push(-1, JSON.stringify({ ...people, Subject: Message, Message, Type: 'cheat' }, null, 2), 'Report');
  }

  log(line: string, type?: FrameType) {
    this.push(0, line, type);
  }

  /** Sends every client a frame that none of them asked for. */
  push(id: number, message: string, type?: FrameType) {
    for (const peer of this.#peers) peer.send(id, message, type);
  }

  putOff(player: SimPlayer, reason: string) {
    this.kicks.push({ player, reason });
    this.drop(player);
  }

  protected override drop(player: SimPlayer) {
    super.drop(player);
    if (this.queued[0] && !this.#isFull) this.admit(this.queued[0]);
  }

  protected serve(socket: Socket) {
    // Source RCON reads the start of an HTTP request as an impossible length.
    if (this.#options.console === 'source') return () => void socket.end();
    const peer = new WebRconPeer(socket, {
      certificate: this.certificate,
      refuse: (path) => {
        const refusal = this.gate.refusal(path === `/${this.password}`);
        if (refusal) return refusal;
        this.logins += 1;
        this.#peers.add(peer);
        return undefined;
      },
      enqueue: (from, id, command) => {
        this.#queue.push({ peer: from, id, command });
        this.#scheduleFrame();
      },
    });
    socket.on('close', (wasReset) => this.#peers.delete(peer) && this.gate.closed(wasReset));
    return peer.receive;
  }

  get #isFull() {
    return this.online.length + this.joining.length >= this.maxPlayers;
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
