import type { Actor } from '../../access/actor.ts';
import { type Change, change } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { oneOf } from '../../db/sql.ts';
import type { MembershipSource } from '../../db/tables/groups.ts';
import type { Group, Player } from '../../db/tables.ts';
import { type Identifier, isGameId } from '../../identifiers/parse.ts';
import { conflict, forbidden, notFound } from '../../platform/errors.ts';
import { findPlayer, idsClaimedBy, lookUpId } from '../../players/queries.ts';
import { touchPlayers } from '../../players/touch.ts';
import { auditMember, type MemberInput, resolveMember } from './manual.ts';
import { type Membership, membershipsOf } from './members.ts';
import { groupFor, rightsIn } from './rights.ts';
import { reseatLimited } from './seats.ts';

export interface Removed {
  groupName: string;
  identifier: Identifier;
  /** In the game, if they were named by a game id. */
  name: string | null;
  /** The member whose own place it was, when they were named by one of the ids that it listed. */
  discordId: string | null;
  /** The sources by which they are still in the group. */
  keptBy: MembershipSource[];
}

/** Why someone is still in a group after `removeMember`, and what to do about it. */
export const KEPT_BY: Record<MembershipSource, string> = {
  role: 'A linked Discord role keeps them in. Take the role from them to remove them.',
  import: 'The remote list keeps them in, until its owner takes them off it.',
  seeding: 'A seeding reward keeps them in. Remove them again to end that too.',
  manual: 'They have another place that was given by hand. /group show lists it: remove that one too.',
};

/**
 * Ends what was given by hand or, failing that, a seeding reward. A role or a remote list would only add them
 * again. With `source`, it ends only the membership that came that way.
 */
export async function removeMember(
  app: App,
  actor: Actor,
  input: MemberInput & { source?: MembershipSource },
): Promise<Removed> {
  const identifier = await resolveMember(app, actor, input);
  return change(app, actor, 'member', async (tx) => {
    const group = await groupFor(tx, input.group, 'members');
    const { player, named, all } = await placesOf(tx, group, identifier);
    const chosen = named.filter((row) => row.source === (input.source ?? row.source));
    const [first] = chosen;
    if (!player || !first)
      throw notFound(
        `They are not in "${group.name}". /group show lists its members.${await claimHint(tx, identifier)}`,
      );
    if (
      player.discordId &&
      player.discordId === group.ownerId &&
      !(await rightsIn(tx, group)).includes('own')
    ) {
      throw forbidden(`They own "${group.name}", so only a manager can remove them.`);
    }

    const removable: MembershipSource[] = group.importUrl
      ? ['manual', 'seeding']
      : ['manual', 'seeding', 'import'];
    const source = removable.find((each) => chosen.some((row) => row.source === each));
    if (!source) throw conflict(`They are still in "${group.name}". ${KEPT_BY[first.source]}`);
    const ids = named.filter((row) => row.source === source).map(({ id }) => id);
    await tx.db.deleteFrom('memberships').where(oneOf('id', ids)).execute();
    await touchPlayers(tx, [player.id]);
    await reseatLimited(tx, [group.id]);
    const ofMember = isGameId(identifier) && named.some((row) => row.source === source && !row.accountId);
    const discordId = ofMember ? player.discordId : null;
    await auditMember(tx, 'member_removed', group, identifier, { source, discordId: discordId ?? undefined });
    const keptBy = new Set(all.filter(({ id }) => !ids.includes(id)).map((row) => row.source));
    const name = (await lookUpId(tx.db, tx.org.id, identifier))?.name ?? null;
    return { groupName: group.name, identifier, name, discordId, keptBy: [...keptBy] };
  });
}

/**
 * The memberships that `identifier` names, and their player. A claimed id names the account's own or, if it has
 * none, those of its claimant that list it. A member never names those of an account that they only claim.
 */
async function placesOf(
  { db, org, now }: Change,
  group: Group,
  identifier: Identifier,
): Promise<{ player: Player | undefined; named: Membership[]; all: Membership[] }> {
  const account = await lookUpId(db, org.id, identifier);
  const claimant =
    account?.claimantDiscordId && ({ type: 'discord_id', value: account.claimantDiscordId } as const);
  const places = [];
  for (const each of claimant ? [identifier, claimant] : [identifier]) {
    const player = await findPlayer(db, org.id, each);
    const held = player ? await membershipsOf(db, group.id, player.id, now) : [];
    const named = held.filter((row) => !account || !row.accountId || row.accountId === account.accountId);
    places.push({ player, held, named });
  }
  const { player, named = [] } = places.find((place) => place.named.length > 0) ?? {};
  return { player, named, all: places.flatMap(({ held }) => held) };
}

async function claimHint({ db, org }: Change, identifier: Identifier): Promise<string> {
  const claimed = await idsClaimedBy(db, org.id, [identifier.value]);
  return claimed.length > 0 ? ' To end a place that was given to an id that they claim, name that id.' : '';
}
