import { IDS, idsOf, isId, isOnSquad, LEVELS } from './cast.ts';
import { type Link, Links, strongestFirst } from './links.ts';
import { catchesByName, outranksMaker } from './power.ts';

/** In days. */
const STEP_LENGTH = 0.001;

export interface Ban {
  /** A member, an id or a name. */
  on: string;
  by: string;
  viaKey: boolean;
  scope: 'SQUAD' | undefined;
  at: number;
  end: number;
  covers: Map<string, 'claim' | 'known'>;
  /** Claimed ids that it is known not to cover. */
  leftOut: Set<string>;
  mistake?: boolean;
  replaced?: boolean;
}

/** What should be true of the community, by the design's rules and with none of the product's code. */
export class Model {
  /** In days. Each step adds a little, so that no two things happen at once. */
  now = 0;
  readonly links = new Links();
  readonly bans: Ban[] = [];
  readonly levels = new Map([['owner', LEVELS.owner]]);
  readonly staffLeftAt = new Map<string, number>();
  /** The members and ids that are watched. */
  readonly watches = new Set<string>();
  readonly keyHolders = new Set<string>();
  readonly appellants = new Set<string>();
  /** The groups that grant admin rights, each with its owner. */
  readonly groups = new Map<string, string | undefined>();
  helpers: { group: string; member: string; namedBy: string }[] = [];
  /** Each is held by a member or by an id. */
  places: { group: string; holder: string }[] = [];
  readonly grantsMade: { group: string; holder: string; by: string }[] = [];
  /** What game admins made, on the server that keeps its own lists. */
  readonly inGameBans = new Set<string>();
  readonly adminEntries = new Set<string>();
  /** The admin entries that Gatehouse has had a way to learn of. */
  knownAdmins: string[] = [];
  readonly removedServers = new Set<string>();
  /** Each `member id` that the member has ever linked themselves. */
  readonly #typed = new Set<string>();
  readonly #formerLinks: { member: string; id: string; whileBanned: boolean }[] = [];

  /** Call before each step. A dropped id stops counting against its former owner once no ban is on it. */
  tick() {
    this.now += STEP_LENGTH;
    for (const link of this.#formerLinks)
      link.whileBanned &&= this.activeBans().some(({ covers }) => covers.has(link.id));
  }

  activeBans() {
    return this.bans.filter(({ end }) => end > this.now);
  }

  bansOn(server: string) {
    return this.activeBans().filter(({ scope }) => !scope || server === 'Squad');
  }

  bannedIds(server: string) {
    return IDS.filter((id) => this.bansOn(server).some(({ covers }) => covers.has(id)));
  }

  keepsOut(server: string, player: number) {
    const byId = idsOf(player).some((id) => this.bannedIds(server).includes(id));
    return byId || this.bansOn(server).some((ban) => catchesByName(this, ban, player));
  }

  /** Each id on Squad's admin list, with its permissions. */
  squadAdmins() {
    const banned = [...this.bannedIds('Squad'), ...this.activeBans().map(({ on }) => on)];
    const admins: Record<string, string[]> = {};
    for (const { group, holder } of this.places) {
      const ids = isId(holder) ? this.links.account(holder) : this.links.linkedBy(holder);
      const person = isId(holder)
        ? [this.links.ownerOf(holder)]
        : [holder, ...this.idsDroppedWhileBanned(holder)];
      if ([...ids, ...person].some((target) => banned.includes(target))) continue;
      const permissions = this.groups.has(group) ? ['ban', 'config', 'kick'] : ['reserve'];
      for (const id of ids.filter(isOnSquad))
        admins[id] = [...new Set([...(admins[id] ?? []), ...permissions])].sort();
    }
    return admins;
  }

  /** The member and the ids that are known to be one person with the target. It crosses no claim. */
  personOf(target: string) {
    const member = isId(target) ? this.links.ownerOf(target) : target;
    return member ? [member, ...this.links.ownedBy(member)] : this.links.account(target);
  }

  /** Whether the target is the member, or an id that they link or once linked. */
  names(target: string, member: string) {
    return target === member || this.idsEverLinkedBy(member).includes(target);
  }

  idsEverLinkedBy(member: string) {
    const former = this.#formerLinks.filter((link) => link.member === member);
    return [...this.links.linkedBy(member), ...former.map(({ id }) => id)];
  }

  /** The proved ids that they unlinked while a ban was on them. */
  idsDroppedWhileBanned(member: string) {
    return this.#formerLinks.filter((link) => link.member === member && link.whileBanned).map(({ id }) => id);
  }

  unlink(id: string, by?: string) {
    const link = this.links.of(id);
    if (!link) return;
    const { member, how } = link;
    for (const each of this.links.account(id)) {
      const banned = this.activeBans().some(({ covers }) => covers.has(each));
      const whileBanned = banned && by === member && how !== 'claim';
      if (banned || by === member) this.#formerLinks.push({ member, id: each, whileBanned });
    }
    this.links.set(id, undefined);
  }

  /** A member's own link takes the place of their other account of that kind. One that staff make does not. */
  link(member: string, id: string, how: Link['how'], by = member) {
    const before = this.links.of(id);
    if (by === member) this.#typed.add(`${member} ${id}`);
    if (before?.member === member) {
      this.links.set(id, { ...[before, { ...before, how }].sort(strongestFirst)[0] });
    } else {
      this.unlink(id, by);
      if (how !== 'staff') for (const other of this.links.sameKind(member, id)) this.unlink(other, by);
      this.links.set(id, { member, how, at: this.now });
    }
    if (how !== 'claim') this.#followAccount(this.links.account(id), []);
  }

  /** A server shows that the player's two ids are one account. */
  #pair(player: number) {
    if (this.links.paired.has(player)) return;
    const ids = idsOf(player);
    const before = ids.flatMap((id) => this.links.of(id) ?? []).sort(strongestFirst);
    const [winner] = before;
    const special = ids.filter((id) => this.hasStanding(id));
    const owned = ids.filter((id) => winner && this.links.ownerOf(id) === winner.member);
    for (const id of ids) if (this.links.of(id)?.member !== winner?.member) this.unlink(id);
    this.links.paired.add(player);
    this.links.set(ids[0], winner);
    if (owned.length > 0) this.#shield(ids, owned, winner);
    this.#followAccount(ids, before, special);
  }

  /** A server shows the player. Their member keeps no second account of one kind that they claimed themselves. */
  see(player: number) {
    const { links } = this;
    this.#pair(player);
    const member = links.of(idsOf(player)[0])?.member;
    const isOwnDoing = (id: string) => links.account(id).some((each) => this.#typed.has(`${member} ${each}`));
    for (const kind of new Set(member ? links.linkedBy(member).map((id) => links.account(id)[0]) : [])) {
      const alike = links.sameKind(member, kind).sort((a, b) => strongestFirst(links.of(a), links.of(b)));
      const hasRival = (id: string, at: number) =>
        alike.slice(0, at).some((other) => isOwnDoing(other) || links.of(other).at < links.of(id).at);
      for (const id of alike.filter(hasRival)) if (!links.ownerOf(id) && isOwnDoing(id)) this.unlink(id);
    }
  }

  /** Whether the account has an admin entry that Gatehouse can know of, or a place by its own id. */
  hasStanding(id: string) {
    return this.links
      .account(id)
      .some(
        (each) =>
          this.places.some(({ holder }) => holder === each) ||
          (this.knownAdmins.includes(each) && !this.removedServers.has('Keeper')),
      );
  }

  /** Whether they hold anything by name, which leaving or dismissal takes. */
  holdsPower(member: string) {
    const helps = this.helpers.some((helper) => helper.member === member);
    return this.levels.has(member) || helps || [...this.groups.values()].includes(member);
  }

  dismiss(member: string) {
    this.levels.delete(member);
    this.keyHolders.delete(member);
    for (const [group, owner] of this.groups) if (owner === member) this.groups.set(group, undefined);
    this.helpers = this.helpers.filter((helper) => helper.member !== member && helper.namedBy !== member);
    const gaveThemselves = (group: string, id: string) =>
      this.grantsMade.some(
        (made) => made.by === member && made.group === group && this.links.account(id).includes(made.holder),
      );
    const isTheirs = ({ group, holder }) =>
      holder === member ||
      this.links.ownerOf(holder) === member ||
      (this.links.of(holder)?.member === member && gaveThemselves(group, holder));
    this.places = this.places.filter((place) => !this.groups.has(place.group) || !isTheirs(place));
  }

  /** A ban that would have been refused, had it been known whose id it was, lets go of the account. */
  #shield(ids: string[], owned: string[], { member, at }: Link) {
    for (const ban of this.activeBans()) {
      const reaches =
        ids.some((id) => ban.covers.get(id) === 'known') && !owned.some((id) => ban.covers.has(id));
      if (!reaches || ban.on === member || ban.at < at || !outranksMaker(this, member, ban)) continue;
      if (isId(ban.on)) ban.end = this.now;
      else leaveOut(ban, ids);
    }
  }

  /** Rule 1: a ban spreads over an account that it is known to be on, but through a claim to nobody else's. */
  #followAccount(ids: string[], before: Link[], special: string[] = []) {
    const owner = this.links.ownerOf(ids[0]);
    for (const ban of this.activeBans()) {
      const covered = ids.filter((id) => ban.covers.has(id));
      const rest = ids.filter((id) => !ban.covers.has(id));
      if (covered.length === 0 && ban.on !== owner) continue;
      const undecided = !rest.some((id) => ban.leftOut.has(id));
      if (ban.on === owner || covered.some((id) => ban.covers.get(id) === 'known')) {
        if (ban.on === owner || undecided) cover(ban, ids, 'known');
        continue;
      }
      const rivals = [...before, this.links.of(ids[0])].filter((link) => link && link.member !== ban.on);
      const isAnothers = rivals.some(({ how, at }) => how !== 'claim' || at < ban.at);
      if (isAnothers || rest.some((id) => special.includes(id))) leaveOut(ban, ids);
      else if (undecided && rivals.length > 0) leaveOut(ban, rest);
      else if (undecided) cover(ban, rest, 'claim');
    }
  }
}

export function cover(ban: Ban, ids: string[], how: 'claim' | 'known') {
  for (const id of ids) {
    ban.covers.set(id, ban.covers.get(id) === 'known' ? 'known' : how);
    ban.leftOut.delete(id);
  }
}

export function leaveOut(ban: Ban, ids: string[]) {
  for (const id of ids) {
    ban.covers.delete(id);
    ban.leftOut.add(id);
  }
}
