import type { Socket } from 'node:net';
import { eosId, steamId } from './ids.ts';
import { findCommand } from './seven-days-commands.ts';
import { crossId, platformId, tokenize, userIds } from './seven-days-syntax.ts';
import { TelnetPeer } from './seven-days-telnet.ts';
import { GameSim, type ListKeepingSim, type SimOptions, type SimPlayer } from './sim.ts';

export interface SevenDaysOptions extends SimOptions {
  utcOffsetMinutes?: number;
  /** `locale` is `11/4/26 12:00:00 AM`. */
  dates?: 'iso' | 'locale' | 'unreadable';
  /** Whether the log shows each command. */
  echo?: boolean;
  /** Whether other log lines and stack traces turn up in the middle of replies. */
  noise?: boolean;
  worldLoading?: boolean;
  /** False is V1.0 and V1.1, which log chat with no name before the text. */
  chatNames?: boolean;
  /** How many more commands run before a kicked player has gone. */
  lingerFrames?: number;
}

const LOCKOUT_FAILURES = 10;
const LOCKOUT_MS = 10_000;

/** A 7 Days to Die server: the telnet console on loopback, and the lists behind it. */
export class SevenDaysSim extends GameSim implements ListKeepingSim {
  readonly serverOptions = {};
  readonly settings = {};
  readonly bans = new Map<string, { until: Date; reason: string; name?: string }>();
  readonly whitelist = new Set<string>();
  readonly whitelistGroups = new Set<string>();
  readonly admins = new Map<string, number>();
  readonly prefs: Record<string, number | string> = {
    ServerReservedSlots: 2,
    ServerReservedSlotsPermission: 100,
  };
  whitelistOpened = 0;
  /** Connections that ended with no `exit`, for which the game logs an exception. */
  rudeExits = 0;
  utcOffsetMinutes: number;
  dates: 'iso' | 'locale' | 'unreadable';
  worldLoading: boolean;
  /** Runs just before each telnet command. Lines that it returns are sent in place of running the command. */
  intercept: ((command: string) => string[] | undefined) | undefined;
  readonly #options: SevenDaysOptions;
  readonly #peers = new Set<TelnetPeer>();
  readonly #entityIds = new WeakMap<SimPlayer, number>();
  readonly #leaving = new Map<SimPlayer, number>();
  #queue: { peer: TelnetPeer; line: string }[] = [];
  #timer: NodeJS.Timeout | undefined;
  #frameDue = 0;
  #frames = 0;
  #lastEntityId = 170;
  #failures = 0;
  #lockedUntil = 0;

  private constructor(options: SevenDaysOptions) {
    super(options);
    this.#options = options;
    this.utcOffsetMinutes = options.utcOffsetMinutes ?? -300;
    this.dates = options.dates ?? 'iso';
    this.worldLoading = options.worldLoading ?? false;
  }

  static async start(options: SevenDaysOptions = {}) {
    const sim = new SevenDaysSim(options);
    await sim.up();
    return sim;
  }

  get whitelistOnly() {
    return this.whitelist.size + this.whitelistGroups.size > 0;
  }

  activeBans() {
    const now = this.now();
    return [...this.bans].flatMap(([id, { until }]) => (until > now ? id : [])).sort();
  }

  person(n: number, name = `Player${n}`): SimPlayer {
    return { name, steam: steamId(n), eos: eosId(n), ip: `192.0.2.${n % 250}` };
  }

  idOf({ steam = '' }: SimPlayer) {
    return { type: 'steam_id' as const, value: steam };
  }

  banOn(player: SimPlayer) {
    return userIds(player)
      .flatMap((id) => this.bans.get(id) ?? [])
      .find(({ until }) => until > this.now());
  }

  bannedIds() {
    return this.activeBans().map((id) => id.replace(/^[A-Za-z]+_/, ''));
  }

  banInGame(player: SimPlayer, reason: string) {
    this.console(`ban add ${platformId(player)} 100 years "${reason}"`);
  }

  unbanInGame(player: SimPlayer) {
    for (const id of userIds(player)) this.console(`ban remove ${id}`);
  }

  hasSlot(player: SimPlayer) {
    return userIds(player).some((id) => this.admins.has(id));
  }

  setSlotInGame(player: SimPlayer, held: boolean) {
    this.console(held ? `admin add ${platformId(player)} 100` : `admin remove ${platformId(player)}`);
  }

  /** The game writes serveradmin.xml at each change. */
  async crash() {
    await this.down();
    this.online.length = 0;
  }

  join(joining: SimPlayer) {
    const player = { ...joining };
    const ids = userIds(player);
    const banned = [...ids, `Steam_${player.owner}`].some(
      (id) => (this.bans.get(id)?.until ?? 0) > this.now(),
    );
    const listed = ids.some((id) => this.whitelist.has(id) || this.admins.has(id));
    if (banned || (this.whitelistOnly && !listed)) return false;
    this.online.push(player);
    this.log(`PlayerSpawnedInWorld (reason: JoinMultiplayer, position: 1, 2, 3): ${this.#identity(player)}`);
    return true;
  }

  chat(nameOrId: string, text: string) {
    const player = this.player(nameOrId);
    const name = (this.#options.chatNames ?? true) ? `'${player.name}': ` : '';
    this.log(
      `Chat (from '${userIds(player)[0]}', entity id '${this.entityId(player)}', to 'Global'): ${name}${text}`,
    );
  }

  /** Runs a command as an admin inside the game, and returns its reply. */
  console(line: string) {
    return this.#execute(line, 'from Steam_76561198999999999');
  }

  log(text: string, level = 'INF') {
    if (this.fault) return;
    for (const peer of this.#peers)
      if (peer.loggedIn && peer.wantsLogs) peer.send([this.#logLine(text, level)]);
  }

  kick(player: SimPlayer, reason: string) {
    if (this.#leaving.has(player)) return;
    this.kicks.push({ player, reason });
    if (this.#options.lingerFrames) this.#leaving.set(player, this.#frames + this.#options.lingerFrames);
    else this.drop(player);
  }

  entityId(player: SimPlayer) {
    const id = this.#entityIds.get(player) ?? ++this.#lastEntityId;
    this.#entityIds.set(player, id);
    return id;
  }

  /** A date whose UTC fields show the server's local time. */
  wallClock(instant: Date) {
    return new Date(instant.getTime() + this.utcOffsetMinutes * 60_000);
  }

  override async down() {
    await super.down();
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#queue = [];
  }

  protected override drop(player: SimPlayer) {
    super.drop(player);
    this.#leaving.delete(player);
    this.log(`Player disconnected: ${this.#identity(player)}`);
  }

  protected serve(socket: Socket) {
    if (this.now().getTime() < this.#lockedUntil) {
      socket.end();
      return () => {};
    }
    const peer = new TelnetPeer(socket, {
      password: this.password,
      logIn: (password) => this.#logIn(password),
      enqueue: (from, line) => {
        this.commands.push(line);
        if (line !== 'exit') this.#queue.push({ peer: from, line });
        this.#schedule();
      },
    });
    this.#peers.add(peer);
    socket.on('close', () => {
      this.#peers.delete(peer);
      if (peer.loggedIn && !peer.saidExit) this.rudeExits++;
    });
    return (chunk: Buffer) => peer.read(chunk);
  }

  #logIn(password: string) {
    this.logins++;
    if (password === this.password) return 'ok';
    if (++this.#failures % LOCKOUT_FAILURES !== 0) return 'wrong';
    this.#lockedUntil = this.now().getTime() + LOCKOUT_MS;
    return 'locked';
  }

  /** Frames keep a steady beat, so a command that just misses one waits for the next. */
  #schedule() {
    if (this.#timer || this.#queue.length === 0) return;
    const frameMs = Math.max(this.#options.frameMs ?? 50, 0.01) * (this.worldLoading ? 4 : 1);
    const now = performance.now();
    this.#frameDue = Math.max(this.#frameDue + frameMs, Math.ceil(now / frameMs) * frameMs);
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      this.#runFrame();
      this.#schedule();
    }, this.#frameDue - now);
  }

  #runFrame() {
    const next = this.#queue.shift();
    if (!next) return;
    const { peer, line } = next;
    for (const [player, frame] of this.#leaving) if (frame <= this.#frames) this.drop(player);
    this.#frames++;
    if (line === 'loglevel ALL false') {
      peer.wantsLogs = false;
      return;
    }
    const lines =
      this.intercept?.(line) ?? this.#execute(line, `by Telnet from 127.0.0.1:${peer.socket.remotePort}`);
    const noisy = (this.#options.noise ?? true) && peer.wantsLogs && this.#frames % 3 === 0;
    const noise = [
      this.#logLine('NullReferenceException: Object reference not set to an instance of an object', 'EXC'),
      '  at EntityAlive.OnUpdateLive () [0x00000] in <00000000>:0 ',
      'UnityEngine.StackTraceUtility:ExtractStackTrace ()',
    ];
    if (this.fault !== 'hang') peer.send(noisy ? lines.toSpliced(lines.length >> 1, 0, ...noise) : lines);
  }

  #execute(line: string, origin: string) {
    const words = tokenize(line);
    const command = findCommand(words);
    if (!command) return [`*** ERROR: unknown command '${words[0]}'`];
    if (this.#options.echo ?? true) this.log(`Executing command '${line}' ${origin}`);
    return command(this);
  }

  #identity(player: SimPlayer) {
    const [platform, cross] = [platformId(player) ?? '<unknown>', crossId(player) ?? '<unknown>'];
    const owner = player.owner ? `Steam_${player.owner}` : platform;
    return `EntityID=${this.entityId(player)}, PltfmId='${platform}', CrossId='${cross}', OwnerID='${owner}', PlayerName='${player.name}'`;
  }

  #logLine(text: string, level: string) {
    const uptime = `${3109 + this.#frames}${this.dates === 'iso' ? '.' : ','}544`;
    return `${this.wallClock(this.now()).toISOString().slice(0, 19)} ${uptime} ${level} ${text}`;
  }
}
