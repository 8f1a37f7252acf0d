import type { View } from '../../access/change.ts';
import { identifierOf } from '../../bans/queries.ts';
import { EXPORT_FORMAT } from '../../formats/json-export.ts';
import { type Problem, type ReadOptions, type ReadResult, readFile } from '../../formats/read/read-file.ts';
import { idKey } from '../../identifiers/key.ts';
import { labelOf } from '../../identifiers/show.ts';
import { invalid } from '../../platform/errors.ts';
import { betterReadings } from '../../players/bare-ids.ts';
import { type BanPlan, planBans } from './plan-bans.ts';
import { planGroups, type Target } from './plan-groups.ts';
import { type MemberPlan, planMembers } from './plan-members.ts';
import { readScopes } from './scopes.ts';
import type { ImportSummary, Remarks } from './summary.ts';

export interface Plan {
  bans: BanPlan;
  groups: Target[];
  members: MemberPlan;
  summary: ImportSummary;
  problems: Problem[];
}

/** Reads the file, or refuses it. With `group`, all its members go there, and it makes no other group. */
export async function readImport(bytes: Uint8Array, options: ReadOptions, now: Date): Promise<ReadResult> {
  const read = await readFile(bytes, options, now);
  if (read.refusal) {
    const [first] = read.problems;
    throw invalid(
      first?.option ?? 'file',
      first && first.line > 1 ? `Line ${first.line}: ${read.refusal}` : read.refusal,
    );
  }
  const { group } = options;
  if (!group || read.format === EXPORT_FORMAT) return read;
  const groups = read.groups.filter(({ name }) => name.toLowerCase() === group.toLowerCase());
  return {
    ...read,
    groups,
    members: read.members.map((row) => ({ ...row, group: groups[0]?.name ?? group })),
  };
}

/** A reader cannot know what 32 hex digits are, so this gives each row the type that the community knows them as. */
async function correctBareIds({ db, org }: View, read: ReadResult, { warnings }: Remarks): Promise<void> {
  const rows = [...read.bans, ...read.members];
  const better = await betterReadings(db, org.id, rows.map(identifierOf));
  if (better.size === 0) return;
  for (const row of rows) {
    const id = better.get(idKey(identifierOf(row)));
    if (!id) continue;
    warnings.add(
      `Ids that you know as ${labelOf(id.type)} ids were read as such, and not as ${labelOf(row.identifierType)} ids.`,
    );
    Object.assign(row, { identifierType: id.type, identifierValue: id.value });
  }
}

/** What importing would change now. It writes nothing. */
export async function planImport(seen: View, read: ReadResult, options: ReadOptions): Promise<Plan> {
  const remarks: Remarks = { problems: [...read.problems], warnings: new Set() };
  if (
    options.group &&
    (read.format === EXPORT_FORMAT || (read.members.length === 0 && read.bans.length > 0))
  ) {
    remarks.warnings.add('The group option does nothing with this kind of file.');
  }
  await correctBareIds(seen, read, remarks);
  const scopeOf = await readScopes(seen, read, options.scope, remarks);
  const bans = await planBans(seen, read.bans, scopeOf, remarks);
  // Each ban that planning leaves out has one problem.
  const leftOut = remarks.problems.length - read.problems.length;
  const counted = Object.values(bans.counts).reduce((sum, count) => sum + count, leftOut);
  const targets = await planGroups(seen, read, scopeOf, remarks);
  const members = await planMembers(seen, read, targets, remarks);
  const groups = [...new Set(targets.values())];
  const summary = {
    format: read.format,
    entries: read.entries,
    columns: read.columns,
    sheet: read.sheet,
    bans: { ...bans.counts, leftOut, repeated: read.bans.length - counted },
    members: members.counts,
    groups: groups.map(({ outcome }) => outcome),
    warnings: [...remarks.warnings],
    problemCount: remarks.problems.length,
  };
  return { bans, groups, members, summary, problems: remarks.problems.sort((a, b) => a.line - b.line) };
}
