import type { Socket } from 'node:net';
import { eosId } from './ids.ts';
import { GameSim, type SimOptions, type SimPlayer } from './sim.ts';
import { fetchList, parseAdminList, parseBanList } from './squad-lists.ts';
import { RconPeer } from './squad-rcon.ts';

export interface SquadOptions extends SimOptions {
  /** `10.6` adds fields to each row of the player list. */
  version?: '9.0' | '10.6';
  /** Answer a bad password with id -1 rather than by hanging up. */
  rejectsWithPacket?: boolean;
  maxConnections?: number;
}

/** A Squad server: RCON on loopback, and remote lists that load at map change. */
export class SquadSim extends GameSim {
  banListUrl: string | undefined;
  adminListUrl: string | undefined;
  /** As last loaded: each id's expiry in Unix seconds, 0 for permanent. */
  bans = new Map<string, number>();
  /** As last loaded: each id's permissions. */
  admins = new Map<string, string[]>();
  /** Ids in the server's own Bans.cfg, which nothing over RCON can lift. */
  readonly localBans = new Set<string>();
  /** Ids that the server's own Admins.cfg makes immune. */
  readonly immune = new Set<string>();
  /** Gives a reply in place of the game's, when it returns one. */
  intercept: ((command: string) => string | undefined) | undefined;
  readonly #options: SquadOptions;
  readonly #peers = new Set<RconPeer>();
  readonly #rows = new WeakMap<SimPlayer, number>();
  #departed: SimPlayer[] = [];
  #joins = 0;

  private constructor(options: SquadOptions) {
    super(options);
    this.#options = options;
  }

  static async start(options: SquadOptions = {}) {
    const sim = new SquadSim(options);
    await sim.up();
    return sim;
  }

  /** Every player has an EOS id, so one is made up if none is given. */
  join(joining: SimPlayer) {
    const player = {
      ...joining,
      eos: joining.eos ?? eosId(Number(joining.steam?.slice(-9) ?? this.#joins) + 2e9),
    };
    const banned = idsOf(player).some((id) => {
      const expiry = this.bans.get(id);
      return this.localBans.has(id) || expiry === 0 || (expiry ?? 0) * 1000 > this.now().getTime();
    });
    if (banned) return false;
    this.#rows.set(player, this.#joins++);
    this.online.push(player);
    return true;
  }

  chat(nameOrId: string, text: string, channel = 'ChatAll') {
    const player = this.player(nameOrId);
    this.push(`[${channel}] [Online IDs:${onlineIds(player)}] ${player.name} : ${text}`);
  }

  push(text: string) {
    if (!this.fault) for (const peer of this.#peers) peer.push(text);
  }

  /** An admin bans a player from inside the game. */
  adminBan(adminName: string, nameOrId: string) {
    const player = this.player(nameOrId);
    this.push(
      `${adminName} [EOSID ${eosId(999_999)}] Banned player ${this.#tag(player)} for interval -171852224`,
    );
    for (const id of idsOf(player)) this.localBans.add(id);
    this.drop(player);
  }

  async changeMap() {
    if (this.banListUrl) this.bans = parseBanList(await fetchList(this.banListUrl));
    if (this.adminListUrl) this.admins = parseAdminList(await fetchList(this.adminListUrl));
  }

  protected override drop(player: SimPlayer) {
    super.drop(player);
    this.#departed = [...this.#departed, player].slice(-15);
  }

  protected serve(socket: Socket) {
    const peer = new RconPeer(socket, {
      logIn: (caller, password) => this.#logIn(caller, password),
      run: (command) => this.#run(command),
      rejectsWithPacket: this.#options.rejectsWithPacket ?? false,
    });
    socket.on('close', () => this.#peers.delete(peer));
    return (chunk: Buffer) => peer.read(chunk);
  }

  #logIn(peer: RconPeer, password: string) {
    this.logins++;
    if (password !== this.password) return false;
    this.#peers.add(peer);
    for (const oldest of [...this.#peers].slice(0, -(this.#options.maxConnections ?? 1)))
      oldest.socket.destroy();
    return true;
  }

  #run(command: string) {
    this.commands.push(command);
    const canned = this.intercept?.(command);
    if (canned !== undefined) return canned;
    if (command === 'ListPlayers') return this.#listPlayers();
    if (command === 'ShowServerInfo') {
      return JSON.stringify({
        ServerName_s: 'Simulated Squad',
        GameVersion_s: `v${this.#options.version ?? '9.0'}`,
        MaxPlayers: 100,
        PlayerCount_I: String(this.online.length),
      });
    }
    const [, verb, target = '', text = ''] = /^Admin(Kick|Warn|Ban) "([^"]+)" (.*)$/s.exec(command) ?? [];
    if (!verb) return '';
    const player =
      this.online.find(({ name }) => name.includes(target)) ??
      this.online.find((one) => idsOf(one).includes(target));
    if (!player) return `ERROR: Unable to find player with name or id (${target})`;
    if (verb === 'Kick') return this.#kick(player, text);
    if (verb === 'Ban') {
      this.adminBan('RCON', player.eos ?? player.name);
      return '';
    }
    this.told.push({ player, text });
    return `Remote admin has warned player ${player.name}. Message was "${text}"`;
  }

  #kick(player: SimPlayer, reason: string) {
    if (idsOf(player).some((id) => this.immune.has(id) || this.admins.get(id)?.includes('immune'))) {
      return `ERROR: Unable to kick due to kick immune permission player ${this.#tag(player)}`;
    }
    this.kicks.push({ player, reason });
    this.drop(player);
    this.push(`Kicked player ${this.#tag(player)}`);
    return `${player.name} was kicked: ${reason}\nKicked player ${this.#tag(player)}`;
  }

  #tag(player: SimPlayer) {
    return `${this.#rows.get(player)}. [Online IDs= ${onlineIds(player)}] ${player.name}`;
  }

  #listPlayers() {
    const [party, vehicle] =
      this.#options.version === '10.6' ? [' | Party ID: N/A', ' | Vehicle: N/A'] : ['', ''];
    const start = (player: SimPlayer) => `ID: ${this.#rows.get(player)} | Online IDs: ${onlineIds(player)}`;
    return [
      '----- Active Players -----',
      ...this.online.map(
        (player) =>
          `${start(player)} | Name: ${player.name} | Team ID: 1${party} | Squad ID: N/A | Is Leader: False | Role: USA_Rifleman_01${vehicle}`,
      ),
      '----- Recently Disconnected Players [Max of 15] -----',
      ...this.#departed.map(
        (player) => `${start(player)} | Since Disconnect: 00m.35s | Name: ${player.name}`,
      ),
      '',
    ].join('\n');
  }
}

function idsOf({ steam, eos }: SimPlayer) {
  return [steam, eos].filter((id) => id !== undefined);
}

/** A player with no Steam id shows in one of three ways. */
function onlineIds({ steam, eos = '' }: SimPlayer) {
  const missing = ['', ` epic: ${'e'.repeat(32)}`, ' steam: INVALID'][Number.parseInt(eos.slice(-4), 16) % 3];
  return `EOS: ${eos}${steam ? ` steam: ${steam}` : missing}`;
}
