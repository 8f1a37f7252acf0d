import type { Actor, MemberActor } from '../access/actor.ts';
import { type View, view } from '../access/change.ts';
import { atLeast } from '../access/levels.ts';
import { bansHitting, bansOfHits } from '../bans/queries.ts';
import type { App } from '../db/app.ts';
import type { Ban, Org } from '../db/tables.ts';
import type { Identifier } from '../identifiers/parse.ts';
import { addressesOfPlayer, type PossibleAlt, possibleAlts, type SeenAddress } from '../players/alts.ts';
import { findPerson, resolvePerson } from '../players/find.ts';
import { type AccountSummary, type PlayerSummary, summarise } from '../players/list.ts';
import type { PlayerRef } from '../players/resolve.ts';
import { type Whitelisting, whitelisting } from '../whitelist/why.ts';

/** What staff may know of a player. `listBans` with `named` gives their ban history. */
export interface PlayerProfile extends Whitelisting {
  named: Identifier;
  /** Undefined for an id of which the org has no record, though it may be banned. */
  player: PlayerSummary | undefined;
  /** Null below the moderator level, as `alts` is. */
  addresses: SeenAddress[] | null;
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

/** `player` may be the player's UUID. */
export async function getPlayer(
  app: App,
  actor: Actor,
  input: { player: PlayerRef },
): Promise<PlayerProfile> {
  const seen = await view(app, actor, 'viewer');
  const { player, named } = await findPerson(seen, await resolvePerson(app, input.player));
  const [summary] = await summarise(seen, player ? [player] : []);
  const profile = { named, player: summary, ...(await whitelisting(seen, player?.id)) };
  if (!atLeast(seen.level, 'moderator')) return { ...profile, addresses: null, alts: null };
  if (!player) return { ...profile, addresses: [], alts: [] };
  const addresses = await addressesOfPlayer(seen, player.id);
  const at = addresses.map(({ address }) => address);
  return { ...profile, addresses, alts: await possibleAlts(seen, player.id, at) };
}

export async function getOwnProfile(app: App, actor: MemberActor): Promise<OwnProfile> {
  const seen = await view(app, actor, 'member');
  const { db, org, now } = seen;
  const { player, identifiers } = await findPerson(seen, { type: 'discord_id', value: actor.id });
  const [summary] = await summarise(seen, player ? [player] : []);
  const bans = bansOfHits(await bansHitting(db, org.id, identifiers, { ended: true }));
  const shadowed = bans.some(({ shadow, revision }) => shadow && revision === player?.revision);
  return {
    org,
    accounts: summary?.accounts.map(({ ids, verified, name }) => ({ ids, verified, name })) ?? [],
    bans: bans.filter(
      (ban) => ban.status === 'active' && !ban.shadow && !(ban.expiresAt && ban.expiresAt <= now),
    ),
    seeding: await seedingProgress(seen, player?.seedingSeconds ?? 0),
    ...(await whitelisting(seen, player?.id, { revision: shadowed ? player?.linkRevision : undefined })),
  };
}

async function seedingProgress({ db, org }: View, seconds: number): Promise<SeedingProgress | undefined> {
  const rule = await db
    .selectFrom('seedingRules')
    .innerJoin('groups', 'groups.id', 'groupId')
    .select(['groups.name as groupName', 'belowPlayers', 'minutesNeeded'])
    .where('seedingRules.orgId', '=', org.id)
    .executeTakeFirst();
  return rule && { ...rule, minutes: Math.floor(seconds / 60) };
}
