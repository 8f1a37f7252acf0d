import type { Actor, MemberActor } from '../access/actor.ts';
import { type View, view } from '../access/change.ts';
import { atLeast } from '../access/levels.ts';
import { bansHitting, bansOfHits, ownBans } from '../bans/queries.ts';
import type { App } from '../db/app.ts';
import { oneOf } from '../db/sql.ts';
import type { Ban, Org } from '../db/tables.ts';
import type { Identifier } from '../identifiers/parse.ts';
import {
  addressesOfPlayers,
  type PlacedAddress,
  type PossibleAlt,
  possibleAlts,
  withCountries,
} from '../players/alts.ts';
import { findPerson, playerIdsOf, resolvePerson, shownPerson } from '../players/find.ts';
import { type FormerName, formerNamesOf } from '../players/former-names.ts';
import { type AccountSummary, type PlayerSummary, summarise } from '../players/list.ts';
import type { PlayerRef } from '../players/resolve.ts';
import { type Whitelisting, whitelisting } from '../whitelist/why.ts';

/** What staff may know of a player. `listBans` with `named` gives their ban history. */
export interface PlayerProfile extends Whitelisting {
  named: Identifier;
  /** Undefined for an id of which the org has no record, though it may be banned. */
  player: PlayerSummary | undefined;
  /** Of all their accounts, the latest first. */
  formerNames: FormerName[];
  /** Null below the moderator level, as `alts` is. */
  addresses: PlacedAddress[] | null;
  alts: PossibleAlt[] | null;
}

export interface SeedingProgress {
  groupName: string;
  belowPlayers: number;
  minutes: number;
  minutesNeeded: number;
}

/** What a member may know of themselves. */
export interface OwnProfile extends Whitelisting {
  org: Org;
  accounts: Pick<AccountSummary, 'ids' | 'verified' | 'name'>[];
  bans: Ban[];
  seeding: SeedingProgress | undefined;
}

/** `player` may be the player's UUID. A claimed account is shown under its claimant. */
export async function getPlayer(
  app: App,
  actor: Actor,
  input: { player: PlayerRef },
): Promise<PlayerProfile> {
  const seen = await view(app, actor, 'viewer');
  const asked = await findPerson(seen, await resolvePerson(app, actor, input.player));
  const person = await shownPerson(seen, asked);
  const { player } = person;
  const [summary] = await summarise(seen, player ? [player] : []);
  const formerNames = await formerNamesOf(seen, summary?.accounts.map(({ id }) => id) ?? []);
  const profile = {
    named: asked.named,
    player: summary,
    formerNames,
    ...(await whitelisting(seen, playerIdsOf(person))),
  };
  if (!atLeast(seen.level, 'moderator')) return { ...profile, addresses: null, alts: null };
  if (!player) return { ...profile, addresses: [], alts: [] };
  const addresses = await withCountries(await addressesOfPlayers(seen, playerIdsOf(person)));
  const at = addresses.map(({ address }) => address);
  return { ...profile, addresses, alts: await possibleAlts(seen, player.id, at) };
}

export async function getOwnProfile(app: App, actor: MemberActor): Promise<OwnProfile> {
  const seen = await view(app, actor, 'member');
  const { db, org, now } = seen;
  const person = await findPerson(seen, { type: 'discord_id', value: actor.id });
  const { player, identifiers, claimed } = person;
  const playerIds = playerIdsOf(person);
  const [summary] = await summarise(seen, player ? [player] : []);
  const history = bansOfHits(await bansHitting(db, org.id, [...identifiers, ...claimed], { ended: true }));
  const shadowed = history.some(({ shadow, revision }) => shadow && revision === player?.revision);
  return {
    org,
    accounts: summary?.accounts.map(({ ids, verified, name }) => ({ ids, verified, name })) ?? [],
    bans: (await ownBans(db, org.id, actor.id)).filter(({ expiresAt }) => !expiresAt || expiresAt > now),
    seeding: await seedingProgress(seen, playerIds),
    ...(await whitelisting(seen, playerIds, { revision: shadowed ? player?.linkRevision : undefined })),
  };
}

/** Of whichever of these players is nearest to a reward. */
async function seedingProgress({ db, org }: View, playerIds: string[]): Promise<SeedingProgress | undefined> {
  const rule = await db
    .selectFrom('seedingRules')
    .innerJoin('groups', 'groups.id', 'groupId')
    .select(['groups.name as groupName', 'belowPlayers', 'minutesNeeded'])
    .where('seedingRules.orgId', '=', org.id)
    .executeTakeFirst();
  if (!rule) return undefined;
  const players = await db
    .selectFrom('players')
    .select('seedingSeconds')
    .where(oneOf('id', playerIds))
    .execute();
  const seconds = Math.max(0, ...players.map(({ seedingSeconds }) => seedingSeconds));
  return { ...rule, minutes: Math.floor(seconds / 60) };
}
