import { setTimeout as delay } from 'node:timers/promises';
import { DATABASE_DOWN } from '../../src/db/outage.ts';
import { parseIdentifier } from '../../src/identifiers/parse.ts';
import type { Member } from '../support/discord/index.ts';
import { steamId } from '../support/games/ids.ts';
import { idsOf, type WholeCommunity } from './other-games.ts';
import { createRandom, type Random } from './random.ts';
import type { Running } from './rig.ts';

const MODERATORS = 3;
const PLAYERS_EACH = 8;
export const MEMBERS = 12;

const neverSent = (error: Error) => /the bot is not connected|ECONNREFUSED/.test(`${error} ${error.cause}`);

/** Staff who ban, unban and change roles without pause, and note what they were told. */
export class Traffic {
  /** As last acknowledged. A player whose last change was not acknowledged is left out, and left alone. */
  readonly banned = new Map<string, boolean>();
  /** The reason of every acknowledged ban. No two are the same. */
  readonly reasons: string[] = [];
  /** Answers that no fault excuses. */
  readonly surprises: string[] = [];
  readonly counts = { bans: 0, unbans: 0, roleChanges: 0, unacknowledged: 0 };
  readonly #members = new Map<string, Member>();
  readonly #community: WholeCommunity;
  readonly #current: () => Running;
  readonly #moderators: { random: Random; players: string[] }[];
  readonly #roleRandom: Random;
  #lastPlayer = MEMBERS;
  #lastReason = 0;

  constructor(community: WholeCommunity, current: () => Running, seed: number) {
    this.#community = community;
    this.#current = current;
    this.#roleRandom = createRandom(seed, 'roles');
    this.#moderators = Array.from({ length: MODERATORS }, (_, index) => ({
      random: createRandom(seed, `moderator ${index}`),
      players: [],
    }));
  }

  async linkMembers() {
    for (let n = 1; n <= MEMBERS; n++) {
      const member = this.#community.guild.addMember(`member${n}`);
      for (const { value } of idsOf(this.#community.others, n)) await member.run('link', { id: value });
      this.#members.set(steamId(n), member);
    }
  }

  /** The ids of those who have the role in Discord now. */
  get supporters() {
    return [...this.#members].flatMap(([id, { roles }]) => (roles.includes(this.#community.role) ? id : []));
  }

  /** Keeps busy for as long as `faults` lasts. */
  async during(faults: Promise<unknown>) {
    let over = false;
    const repeat = async (random: Random, act: () => unknown) => {
      while (!over) {
        await act();
        await delay(random.between(100, 500));
      }
    };
    const busy = Promise.all([
      repeat(this.#roleRandom, () => this.#changeRole()),
      ...this.#moderators.map(({ random, players }) => repeat(random, () => this.#moderate(random, players))),
    ]);
    await faults.finally(() => {
      over = true;
      return busy;
    });
  }

  #changeRole() {
    const { role } = this.#community;
    const member = [...this.#members.values()][this.#roleRandom.below(MEMBERS)];
    if (member?.roles.includes(role)) member.removeRole(role);
    else member?.addRole(role);
    this.counts.roleChanges++;
  }

  async #moderate(random: Random, players: string[]) {
    const place = random.below(PLAYERS_EACH);
    const overRest = random.below(3) === 0;
    const player = players[place] || this.#newPlayer();
    const banning = !this.banned.get(player);
    const reason = `Offence ${++this.#lastReason} of the soak`;
    players[place] = player;
    const asking = banning && overRest ? this.#post(player, reason) : this.#command(banning, player, reason);
    const acknowledged = await asking.catch((error) => (neverSent(error) ? undefined : false));
    if (acknowledged === undefined) return;
    if (acknowledged) {
      this.banned.set(player, banning);
      this.counts[banning ? 'bans' : 'unbans']++;
      if (banning) this.reasons.push(reason);
    } else {
      players[place] = '';
      this.banned.delete(player);
      this.counts.unacknowledged++;
    }
  }

  /** They take turns at each type of id. */
  #newPlayer() {
    const ids = idsOf(this.#community.others, ++this.#lastPlayer);
    return ids[this.#lastPlayer % ids.length].value;
  }

  async #command(banning: boolean, player: string, reason: string) {
    const { plain } = await this.#community.owner.run(banning ? 'ban' : 'unban', { player, reason });
    const done = plain.includes(banning ? '🔨 Banned' : '🔓 Lifted');
    if (!done && !plain.includes(DATABASE_DOWN)) this.surprises.push(`${player}: ${plain}`);
    return done;
  }

  async #post(player: string, reason: string) {
    const parsed = parseIdentifier(player);
    const ban = { identifierType: parsed.ok && parsed.identifier.type, identifierValue: player, reason };
    const { status, body } = await this.#community.api(this.#current(), '/bans', ban);
    if (status !== 201 && status !== 503) this.surprises.push(`${player}: ${JSON.stringify(body)}`);
    return status === 201;
  }
}
