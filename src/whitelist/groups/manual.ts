import type { Actor } from '../../access/actor.ts';
import { type Brake, changeBraked } from '../../access/brake.ts';
import { type Change, viewBeforeChange } from '../../access/change.ts';
import { atLeast } from '../../access/levels.ts';
import { isOwnId } from '../../access/own-bans.ts';
import { resolvePlayers, userIdsAmong } from '../../bans/player-list.ts';
import type { App } from '../../db/app.ts';
import type { Group } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';
import { formatIdentifier, type Identifier, isGameId } from '../../identifiers/parse.ts';
import { conflict, forbidden, invalid } from '../../platform/errors.ts';
import { plural } from '../../platform/text.ts';
import { ensureAccount, ensureMember } from '../../players/create.ts';
import { lookUpIds } from '../../players/queries.ts';
import { type PlayerRef, resolvePlayer } from '../../players/resolve.ts';
import { auditGroup } from './create.ts';
import { expireIn } from './expiry.ts';
import { headcount } from './headcount.ts';
import { describeMembers, type GroupMember } from './member-list.ts';
import { addMemberships, type Holder, membershipsOf, runningMembership, setEnd } from './members.ts';
import { askBeforeShortening, type EndInput, newEnd } from './new-end.ts';
import { powersIn } from './openings.ts';
import { groupFor } from './rights.ts';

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
  const identifiers = (await resolvePlayers(app, actor, input.player)).map(requireMemberId);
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

export async function resolveMember(app: App, actor: Actor, input: MemberInput): Promise<Identifier> {
  await groupFor(await viewBeforeChange(app, actor, 'member'), input.group, 'members');
  return requireMemberId(await resolvePlayer(app, actor, input.player));
}

function requireMemberId(identifier: Identifier): Identifier {
  if (isGameId(identifier) || identifier.type === 'discord_id') return identifier;
  throw invalid(
    'player',
    'A name or an address cannot be in a group. Give an @mention, a Steam ID or an EOS id.',
  );
}

export function auditMember(
  tx: Change,
  action: string,
  group: Group,
  { type, value }: Identifier,
  details: object,
): Promise<void> {
  return auditGroup(tx, action, group, { identifierType: type, identifierValue: value, ...details }, [value]);
}
