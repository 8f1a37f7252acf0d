import type { Actor } from '../../access/actor.ts';
import { type Brake, changeBraked } from '../../access/brake.ts';
import { type Change, change, viewBeforeChange } from '../../access/change.ts';
import { atLeast } from '../../access/levels.ts';
import { isOwnId } from '../../access/own-bans.ts';
import { resolvePlayers, userIdsAmong } from '../../bans/player-list.ts';
import type { App } from '../../db/app.ts';
import { oneOf } from '../../db/sql.ts';
import type { MembershipSource } from '../../db/tables/groups.ts';
import type { Group } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';
import { formatIdentifier, type Identifier, isGameId } from '../../identifiers/parse.ts';
import { conflict, forbidden, invalid, notFound } from '../../platform/errors.ts';
import { plural } from '../../platform/text.ts';
import { ensureAccount, ensureMember } from '../../players/create.ts';
import { findPlayer, idsClaimedBy, lookUpId, lookUpIds } from '../../players/queries.ts';
import { type PlayerRef, resolvePlayer } from '../../players/resolve.ts';
import { touchPlayers } from '../../players/touch.ts';
import { auditGroup } from './create.ts';
import { expireIn } from './expiry.ts';
import { describeMembers, type GroupMember } from './member-list.ts';
import { addMemberships, type Holder, membershipsOf, runningMembership, setEnd } from './members.ts';
import { askBeforeShortening, type EndInput, newEnd } from './new-end.ts';
import { powersIn } from './openings.ts';
import { groupFor, rightsIn } from './rights.ts';
import { reseatLimited } from './seats.ts';
import { headcount } from './summary.ts';

export interface MemberInput {
  group: string;
  player: PlayerRef;
}

export interface Added {
  groupName: string;
  identifier: Identifier;
  member: GroupMember;
  /** The end that was replaced, where null is none. Undefined if they had not been added by hand before. */
  previousEnd: Date | null | undefined;
}

export async function addMember(app: App, actor: Actor, input: MemberInput & EndInput): Promise<Added> {
  const identifier = await resolveMember(app, actor, input);
  return changeBraked(app, actor, 'member', async (tx, brake) =>
    admit(tx, brake, await groupFor(tx, input.group, 'members'), identifier, input),
  );
}

/** As `addMember`, but the text may name several. All are added, or none. */
export async function addMembers(app: App, actor: Actor, input: MemberInput & EndInput): Promise<Added[]> {
  await groupFor(await viewBeforeChange(app, actor, 'member'), input.group, 'members');
  const identifiers = (await resolvePlayers(app, input.player)).map(requireMemberId);
  return changeBraked(app, actor, 'member', async (tx, brake) => {
    const group = await groupFor(tx, input.group, 'members');
    const added: Added[] = [];
    for (const identifier of await onePerHolder(tx, identifiers))
      added.push(await admit(tx, brake, group, identifier, input));
    const shortened = added.flatMap(({ identifier, member: { expiresAt: to }, previousEnd: from }) =>
      to && from !== undefined && (from === null || to < from)
        ? [{ name: formatIdentifier(identifier), from, to }]
        : [],
    );
    if (input.ifSooner === 'ask' && shortened.length > 0) {
      throw askBeforeShortening(group, shortened, input.duration ?? '', userIdsAmong(identifiers));
    }
    return added;
  });
}

/** Two ids of one game account would extend its membership twice. */
async function onePerHolder({ db, org }: Change, identifiers: Identifier[]): Promise<Identifier[]> {
  const held = await lookUpIds(db, org.id, identifiers);
  return [...new Map(identifiers.map((id) => [held.get(idKey(id))?.accountId ?? idKey(id), id])).values()];
}

async function admit(
  tx: Change,
  brake: Brake,
  group: Group,
  identifier: Identifier,
  input: EndInput,
): Promise<Added> {
  const grants = powersIn(group.permissions);
  if (grants.length > 0) {
    await requireNotSelf(tx, identifier);
    await brake(1);
  }
  const who: Holder = isGameId(identifier)
    ? await ensureAccount(tx, identifier)
    : { playerId: (await ensureMember(tx, identifier.value)).id, accountId: null };
  await expireIn(tx, group);

  const running = await runningMembership(tx, group, who, 'manual');
  const expiresAt = await newEnd(tx, group, who, running, input);
  if (running) await setEnd(tx, running, expiresAt);
  else {
    await requireRoom(tx, group, who.playerId);
    await addMemberships(tx, group, [{ ...who, expiresAt }], { source: 'manual' });
  }
  await auditMember(tx, running ? 'member_updated' : 'member_added', group, identifier, {
    source: 'manual',
    expiresAt,
    ...(grants.length > 0 && { grants }),
    ...(running && { before: { expiresAt: running.expiresAt } }),
  });
  const saved = await runningMembership(tx, group, who, 'manual');
  const [member] = await describeMembers(tx, group, saved ? [saved] : []);
  if (!member) throw new Error('The membership was not stored.');
  return { groupName: group.name, identifier, member, previousEnd: running?.expiresAt };
}

/** A manager could give themselves any rights anyway. */
async function requireNotSelf(tx: Change, { value }: Identifier): Promise<void> {
  if (atLeast(tx.level, 'manager') || (value !== tx.actor.id && !(await isOwnId(tx, [value])))) return;
  throw forbidden('This group gives admin rights, so you cannot add yourself. Ask a manager.');
}

/** Slots go to those who wait as soon as they are free, so a group with room has no queue to jump. */
async function requireRoom(tx: Change, group: Group, playerId: string): Promise<void> {
  if (group.slots === null) return;
  const held = await membershipsOf(tx.db, group.id, playerId, tx.now);
  const { members, waiting } = await headcount(tx.db, group.id);
  if (members < group.slots || held.some(({ state }) => state === 'seated')) return;
  const queue = waiting > 0 ? `, with ${waiting} waiting` : '';
  throw conflict(
    `"${group.name}" is full: ${members} of ${plural(group.slots, 'slot')}${queue}. Remove someone, or have a manager raise /group limit.`,
  );
}

export interface Removed {
  groupName: string;
  identifier: Identifier;
  /** The sources by which they are still in the group. */
  keptBy: MembershipSource[];
}

/** Why someone is still in a group after `removeMember`, and what to do about it. */
export const KEPT_BY: Record<MembershipSource, string> = {
  role: 'A linked Discord role keeps them in. Take the role from them to remove them.',
  import: 'The remote list keeps them in, until its owner takes them off it.',
  seeding: 'A seeding reward keeps them in. Remove them again to end that too.',
  manual: 'Another of their game accounts is still in. Remove that one too.',
};

/** Ends what was given by hand or, failing that, a seeding reward. A role or a remote list would only add them again. */
export async function removeMember(app: App, actor: Actor, input: MemberInput): Promise<Removed> {
  const identifier = await resolveMember(app, actor, input);
  return change(app, actor, 'member', async (tx) => {
    const { db, org } = tx;
    const group = await groupFor(tx, input.group, 'members');
    const player = await findPlayer(db, org.id, identifier);
    const held = player ? await membershipsOf(db, group.id, player.id, tx.now) : [];
    const accountId = (await lookUpId(db, org.id, identifier))?.accountId;
    const named = held.filter((row) => !accountId || !row.accountId || row.accountId === accountId);
    const [first] = named;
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
    const source = removable.find((each) => named.some((row) => row.source === each));
    if (!source) throw conflict(`They are still in "${group.name}". ${KEPT_BY[first.source]}`);
    const ids = named.filter((row) => row.source === source).map(({ id }) => id);
    await db.deleteFrom('memberships').where(oneOf('id', ids)).execute();
    await touchPlayers(tx, [player.id]);
    await reseatLimited(tx, [group.id]);
    await auditMember(tx, 'member_removed', group, identifier, { source });
    const keptBy = new Set(held.filter(({ id }) => !ids.includes(id)).map((row) => row.source));
    return { groupName: group.name, identifier, keptBy: [...keptBy] };
  });
}

/** A member's seat and that of an account that they only claim are two, and each is removed by its own name. */
async function claimHint({ db, org }: Change, identifier: Identifier): Promise<string> {
  if (isGameId(identifier)) {
    const claimed = (await lookUpId(db, org.id, identifier))?.claimantDiscordId;
    return claimed ? ' A member claims that id: to end their own place, name them by @mention.' : '';
  }
  const claimed = await idsClaimedBy(db, org.id, [identifier.value]);
  return claimed.length > 0 ? ' To end a place that was given to an id that they claim, name that id.' : '';
}

async function resolveMember(app: App, actor: Actor, input: MemberInput): Promise<Identifier> {
  await groupFor(await viewBeforeChange(app, actor, 'member'), input.group, 'members');
  return requireMemberId(await resolvePlayer(app, input.player));
}

function requireMemberId(identifier: Identifier): Identifier {
  if (isGameId(identifier) || identifier.type === 'discord_id') return identifier;
  throw invalid(
    'player',
    'A name or an address cannot be in a group. Give an @mention, a Steam ID or an EOS id.',
  );
}

function auditMember(
  tx: Change,
  action: string,
  group: Group,
  { type, value }: Identifier,
  details: object,
): Promise<void> {
  return auditGroup(tx, action, group, { identifierType: type, identifierValue: value, ...details }, [value]);
}
