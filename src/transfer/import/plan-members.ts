import { sql } from 'kysely';
import type { View } from '../../access/change.ts';
import { identifierOf } from '../../bans/queries.ts';
import { byLongest } from '../../bans/reach.ts';
import { SLICE } from '../../db/sql.ts';
import type { Db, Row } from '../../db/tables.ts';
import { EXPORT_FORMAT, type ExportedMember } from '../../formats/json-export.ts';
import { keepLongest } from '../../formats/read/collector.ts';
import type { ReadResult } from '../../formats/read/result.ts';
import { formatIdentifier, isGameId } from '../../identifiers/parse.ts';
import { groupBy } from '../../platform/group-by.ts';
import { createPace, type Pace } from '../../platform/pace.ts';
import { startingState } from '../../whitelist/groups/seats.ts';
import { type Holder, Holders } from './holders.ts';
import type { Target } from './plan-groups.ts';
import type { ImportSummary, Remarks } from './summary.ts';

type Membership = Pick<
  Row<'memberships'>,
  'groupId' | 'playerId' | 'accountId' | 'source' | 'state' | 'expiresAt'
>;
type Entry = ExportedMember & { group: string; line: number };

export interface MemberPlan {
  holders: Holders;
  add: Membership[];
  counts: Required<ImportSummary['members']>;
}

const keyOf = ({ playerId, accountId }: Holder, source: string): string =>
  `${accountId ?? playerId} ${source}`;

/** Also fills in each target's `outcome`. */
export async function planMembers(
  seen: View,
  read: ReadResult,
  targets: Map<string, Target>,
  { problems, warnings }: Remarks,
): Promise<MemberPlan> {
  const pace = createPace();
  const entries = await entriesOf(read, pace);
  const plan: MemberPlan = {
    holders: new Holders(),
    add: [],
    counts: { added: 0, alreadyHere: 0, expired: 0, leftOut: 0, repeated: 0 },
  };
  await plan.holders.load(seen, entries);

  for (const [target, own] of groupBy(entries, ({ group }) => targets.get(group))) {
    if (!target) {
      plan.counts.leftOut += own.length;
      continue;
    }
    const { outcome, slots } = target;
    const stored = await membershipsOf(seen.db, target.id);
    const here = new Map(stored.map((row) => [keyOf(row, row.source), row]));
    const added = new Map<string, Membership>();
    for (const entry of own) {
      await pace();
      const { source, expiresAt, line } = entry;
      // Without the role's link, the next look at Discord would take them out again.
      if (source === 'role' && !target.given.roleIds?.length) {
        warnings.add(
          `Those who are in ${outcome.name} by a Discord role are left out. /group-link brings them in.`,
        );
        plan.counts.leftOut++;
        continue;
      }
      for (const holder of plan.holders.of(entry, read.format === EXPORT_FORMAT)) {
        const key = keyOf(holder, source);
        const person = { playerId: plan.holders.personBehind(holder, entry), accountId: null };
        const held = here.get(key) ?? here.get(keyOf(person, source));
        const state = expiresAt && expiresAt <= seen.now ? 'expired' : startingState(target);
        if (!held && added.has(key)) plan.counts.repeated++;
        if (!held) keepLongest(added, key, { groupId: target.id, source, state, expiresAt, ...holder });
        else if (state === 'expired' || byLongest(held, entry) <= 0) plan.counts.alreadyHere++;
        else {
          const who = entry.ids[0] ? formatIdentifier(entry.ids[0]) : entry.discordId;
          const message = `${who} has a shorter membership of ${outcome.name} here, which is left as it is. Lengthen it with /group add.`;
          problems.push({ line, message });
          plan.counts.leftOut++;
        }
      }
    }
    const live = [...added.values()].filter(({ state }) => state !== 'expired');
    const queue = [...stored.filter(({ state }) => state !== 'expired'), ...live];
    outcome.added = live.length;
    if (slots !== null)
      outcome.waiting = Math.max(0, new Set(queue.map(({ playerId }) => playerId)).size - slots);
    plan.counts.added += live.length;
    plan.counts.expired += added.size - live.length;
    plan.add = plan.add.concat([...added.values()]);
  }
  return plan;
}

/** One for each person, group and source. A file's members count as added by hand, so no refresh removes them. */
async function entriesOf({ format, groups, members }: ReadResult, pace: Pace): Promise<Entry[]> {
  if (format === EXPORT_FORMAT) {
    return groups.flatMap(({ name, line, members = [] }) =>
      members.map((member) => ({ ...member, group: name, line })),
    );
  }
  const people = new Map<string | number, Entry>();
  for (const [index, row] of members.entries()) {
    await pace();
    const { group, line, name, expiresAt, source = 'manual' } = row;
    const id = identifierOf(row);
    const discordId = id.type === 'discord_id' ? id.value : row.discordId;
    const key = row.person === undefined ? index : `${row.person} ${group}`;
    const entry = people.get(key) ?? { group, line, name, expiresAt, source, ids: [] };
    entry.discordId ??= discordId;
    if (isGameId(id)) entry.ids.push(id);
    people.set(key, entry);
  }
  return [...people.values()];
}

async function membershipsOf(db: Db, groupId: string): Promise<Membership[]> {
  const all: (Membership & { id: number })[] = [];
  for (let more = true; more; ) {
    const slice = await db
      .selectFrom('memberships')
      .select(['id', 'groupId', 'playerId', 'accountId', 'source', 'state', 'expiresAt'])
      .where(sql<boolean>`group_id = ${groupId} and id > ${all.at(-1)?.id ?? 0}`)
      .orderBy('id')
      .limit(SLICE)
      .execute();
    all.push(...slice);
    more = slice.length === SLICE;
  }
  return all;
}
