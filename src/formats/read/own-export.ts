import { z } from 'zod';
import type { GameId } from '../../../adapters/adapter.ts';
import { readPermissions } from '../../../adapters/file-formats.ts';
import { isGameId, parseTyped } from '../../identifiers/parse.ts';
import { banSchema, EXPORT_VERSION, type ExportedMember, groupSchema, memberSchema } from '../json-export.ts';
import type { Collector } from './collector.ts';
import { type JsonItem, parseItem } from './json-items.ts';
import { Refusal } from './result.ts';

/** Members are checked one by one, so that a bad one does not cost the group. */
const groupShellSchema = groupSchema.extend({ members: z.array(z.unknown()).default([]) });

function checked<Row>(schema: z.ZodType<Row>, value: unknown, line: number, out: Collector): Row | undefined {
  const { data, error } = schema.safeParse(value);
  const [issue] = error?.issues ?? [];
  if (issue) {
    const what = issue.path.length > 0 ? `The field ${issue.path.join('.')}` : 'This entry';
    out.problem(line, `${what} is wrong (${issue.message}). Correct it, or export the file again.`);
  }
  return data;
}

function gameIds(ids: GameId[], line: number, out: Collector): GameId[] {
  const parsed = ids.map(({ type, value }) => parseTyped(type, value));
  return out.accept(line, parsed).filter(isGameId);
}

function readBan(item: JsonItem, out: Collector): void {
  const { line } = item;
  const ban = checked(banSchema, parseItem(item), line, out);
  if (!ban) return;
  const { identifierType, identifierValue, covers, scope, ...rest } = ban;
  const id = out.accept(line, [parseTyped(identifierType, identifierValue)]);
  out.ban(id, { ...rest, line, scope: scope?.toUpperCase() ?? null, covers: gameIds(covers, line, out) });
}

async function readGroup(item: JsonItem, out: Collector): Promise<void> {
  const { line } = item;
  const group = checked(groupShellSchema, parseItem(item), line, out);
  if (!group) return;
  const members: ExportedMember[] = [];
  for (const entry of group.members) {
    await out.nextRow(line);
    const member = checked(memberSchema, entry, line, out);
    if (!member) continue;
    const { discordId, ids: written, ...rest } = member;
    const account = discordId === undefined ? [] : out.accept(line, [parseTyped('discord_id', discordId)]);
    const ids = gameIds(written, line, out);
    const details = { ...rest, ...(account[0] && { discordId: account[0].value }) };
    members.push({ ...details, ids });
    out.member(ids.length > 0 ? ids : account, { ...details, line, group: group.name });
  }
  const { permissions, problem } = readPermissions(group.permissions.join(','));
  if (problem) out.problem(line, problem);
  out.group({ ...group, line, permissions, members });
}

export async function readOwnExport(
  shell: Record<string, unknown>,
  items: JsonItem[],
  out: Collector,
): Promise<void> {
  if (shell.version !== EXPORT_VERSION) {
    throw new Refusal(
      `This export is not of version ${EXPORT_VERSION}, which this Gatehouse reads. Update Gatehouse.`,
    );
  }
  if (!Array.isArray(shell.bans) && !Array.isArray(shell.groups)) {
    throw new Refusal('This export holds no bans or groups, and nothing else can be imported. Export those.');
  }
  for (const item of items) {
    await out.nextRow(item.line);
    if (item.list === 'bans') readBan(item, out);
    if (item.list === 'groups') await readGroup(item, out);
  }
}
