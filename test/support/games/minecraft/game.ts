import type { GameId } from '../../../../adapters/adapter.ts';
import { type MojangSim, minecraftUuid, type Profile } from '../mojang.ts';
import { GameSim, type SimOptions, type SimPlayer } from '../sim.ts';
import { offlineUuid, UserCache } from './user-cache.ts';

export interface GameOptions extends SimOptions {
  paper?: boolean;
  /** EssentialsX, which needs Paper. */
  essentials?: boolean;
  onlineMode?: boolean;
}

export interface SimBan {
  /** Absent from a ban on an address. */
  player?: Profile;
  ip?: string;
  reason?: string;
  source: string;
  expires?: Date;
}

export const profileOf = ({ uuid = '', name }: SimPlayer): Profile => ({ uuid, name });
export const playerJson = ({ uuid, name }: Profile) => ({ id: uuid, name });
export const banJson = ({ player, expires, ...rest }: SimBan) => ({
  ...(player && { player: playerJson(player) }),
  ...rest,
  ...(expires && { expires: expires.toISOString().replace('.000', '') }),
});

/** The lists and players of a Minecraft server, whichever console drives them. Every change is saved at once. */
export abstract class MinecraftGame extends GameSim {
  readonly mojang: MojangSim;
  readonly paper: boolean;
  readonly essentials: boolean;
  readonly onlineMode: boolean;
  readonly userCache: UserCache;
  /** By UUID, and by address. */
  readonly bans = new Map<string, SimBan>();
  readonly ipBans = new Map<string, SimBan>();
  readonly whitelist = new Map<string, Profile>();
  readonly operators = new Set<string>();
  whitelistOn = false;
  enforceWhitelist = false;
  #thread: Promise<unknown> = Promise.resolve();

  constructor(options: GameOptions, mojang: MojangSim) {
    super(options);
    this.mojang = mojang;
    this.essentials = options.essentials ?? false;
    this.paper = options.paper ?? this.essentials;
    this.onlineMode = options.onlineMode ?? true;
    this.userCache = new UserCache(this);
  }

  /** Tells the management protocol's clients. */
  protected abstract notify(name: string, subject?: unknown): void;

  /** Runs a console's command when the game thread is free, and gives its result once Mojang has answered. */
  onGameThread<T>(command: () => T | Promise<T>) {
    const result = this.#thread.then(command).finally(() => this.userCache.standStill());
    this.#thread = result.catch(() => {});
    return result;
  }

  /** A name that no Minecraft account could have is changed into one that it could, except in offline mode. */
  person(n: number, name = `Player_${n}`): SimPlayer & Profile {
    if (!this.onlineMode) return { name, uuid: offlineUuid(name) };
    const player = { name: name.replace(/\W/g, '_').slice(0, 16), uuid: minecraftUuid(n) };
    this.mojang.register(player);
    return player;
  }

  idOf({ uuid = '' }: SimPlayer): GameId {
    return { type: 'minecraft_uuid', value: uuid };
  }

  join(player: SimPlayer) {
    const { uuid } = profileOf(player);
    for (const [list, key] of [
      [this.bans, uuid],
      [this.ipBans, player.ip ?? ''],
    ] as const) {
      const listed = list.has(key);
      if (listed) this.#dropExpired(list);
      // Vanilla finds the expired ban, drops it, and then fails to read it.
      if (list.has(key) || (listed && !this.paper)) return false;
    }
    if (this.whitelistOn && !this.whitelist.has(uuid) && !this.operators.has(uuid)) return false;
    this.userCache.add(profileOf(player));
    this.online.push(player);
    this.notify('players/joined', playerJson(profileOf(player)));
    return true;
  }

  /** Neither console gives chat. */
  chat() {}

  kick(player: SimPlayer, reason: string) {
    this.kicks.push({ player, reason });
    this.drop(player);
  }

  protected override drop(player: SimPlayer) {
    super.drop(player);
    this.notify('players/left', playerJson(profileOf(player)));
  }

  /** Overwrites, and gives those whom it kicked. */
  addBan(ban: SimBan) {
    const [list, key] = ban.player ? [this.bans, ban.player.uuid] : [this.ipBans, ban.ip ?? ''];
    const held = list.get(key);
    list.set(key, ban);
    if (!held || JSON.stringify(banJson(held)) !== JSON.stringify(banJson(ban)))
      this.notify(ban.player ? 'bans/added' : 'ip_bans/added', banJson(ban));
    const caught = this.online.filter(({ uuid, ip }) => key === (ban.player ? uuid : ip));
    for (const player of caught) this.kick(player, 'You are banned from this server');
    return caught;
  }

  /** Takes a UUID or an address. */
  removeBan(key: string) {
    const ban = this.bans.get(key) ?? this.ipBans.get(key);
    if (!ban) return false;
    (ban.player ? this.bans : this.ipBans).delete(key);
    if (ban.player) this.notify('bans/removed', playerJson(ban.player));
    else this.notify('ip_bans/removed', key);
    return true;
  }

  /** Gives whether anything changed. */
  setWhitelisted(profile: Profile, listed: boolean) {
    if (this.whitelist.has(profile.uuid) === listed) return false;
    if (listed) this.whitelist.set(profile.uuid, profile);
    else this.whitelist.delete(profile.uuid);
    this.notify(listed ? 'allowlist/added' : 'allowlist/removed', playerJson(profile));
    if (listed || !this.whitelistOn || !this.enforceWhitelist) return true;
    const stays = ({ uuid = '' }: SimPlayer) =>
      this.whitelist.has(uuid) || (this.paper && this.operators.has(uuid));
    for (const player of this.online.filter((each) => !stays(each)))
      this.kick(player, 'You are not white-listed');
    return true;
  }

  /** The rows that a console would list. Paper drops the expired ones first. */
  rowsOf(list: Map<string, SimBan>) {
    if (this.paper) this.#dropExpired(list);
    return [...list.values()];
  }

  banOn({ uuid = '' }: SimPlayer) {
    const ban = this.bans.get(uuid);
    return ban && !this.#hasExpired(ban)
      ? { reason: ban.reason ?? '', until: ban.expires ?? null }
      : undefined;
  }

  bannedIds() {
    return [...this.bans, ...this.ipBans].filter(([, ban]) => !this.#hasExpired(ban)).map(([key]) => key);
  }

  banInGame(player: SimPlayer, reason: string) {
    this.userCache.add(profileOf(player));
    this.addBan({ player: profileOf(player), reason, source: 'Server' });
  }

  unbanInGame({ uuid = '' }: SimPlayer) {
    this.removeBan(uuid);
  }

  hasSlot({ uuid = '' }: SimPlayer) {
    return this.whitelist.has(uuid);
  }

  setSlotInGame(player: SimPlayer, held: boolean) {
    this.setWhitelisted(profileOf(player), held);
  }

  async crash() {
    await this.down();
    this.online.splice(0);
  }

  #hasExpired({ expires }: SimBan) {
    return !!expires && expires <= this.now();
  }

  #dropExpired(list: Map<string, SimBan>) {
    for (const [key, ban] of list) if (this.#hasExpired(ban)) list.delete(key);
  }
}
