import { z } from 'zod';
import type { GameId } from '../../../../adapters/adapter.ts';
import { readPermissions } from '../../../../adapters/file-formats.ts';
import { isGameId, parseTyped } from '../../../identifiers/parse.ts';
import {
  banSchema,
  EXPORT_VERSION,
  type ExportedBan,
  type ExportedMember,
  groupSchema,
  memberSchema,
} from '../../json-export.ts';
import type { Collector } from '../collector.ts';
import { Refusal } from '../result.ts';
import { type JsonItem, parseItem } from './items.ts';

/** Members are checked one by one, so that a bad one does not cost the group. */
const groupShellSchema = groupSchema.extend({ members: z.array(z.unknown()).default([]) });

function checked<Row>(schema: z.ZodType<Row>, value: unknown, out: Collector): Row | undefined {
  const { data, error } = schema.safeParse(value);
  const [issue] = error?.issues ?? [];
  if (issue) {
    const what = issue.path.length > 0 ? `The field ${issue.path.join('.')}` : 'This entry';
    out.problem({ message: `${what} is wrong (${issue.message}). Correct it, or export the file again.` });
  }
  return data;
}

function gameIds(ids: GameId[], out: Collector): GameId[] {
  const parsed = ids.map(({ type, value }) => parseTyped(type, value));
  return out.accept(parsed).filter(isGameId);
}

function banIds(ids: ExportedBan['covers'], out: Collector): ExportedBan['covers'] {
  return ids.flatMap(({ claimed, ...written }) =>
    gameIds([written], out).map((id) => (claimed ? { ...id, claimed } : id)),
  );
}

function readBan(item: JsonItem, out: Collector): void {
  const ban = checked(banSchema, parseItem(item), out);
  if (!ban) return;
  const { identifierType, identifierValue, covers, takenOff, scope, ...rest } = ban;
  const id = out.accept([parseTyped(identifierType, identifierValue)]);
  out.ban(id, {
    ...rest,
    scope: scope?.toUpperCase() ?? null,
    covers: banIds(covers, out),
    ...(takenOff && { takenOff: banIds(takenOff, out) }),
  });
}

async function readGroup(item: JsonItem, out: Collector): Promise<void> {
  const { line } = item;
  const group = checked(groupShellSchema, parseItem(item), out);
  if (!group) return;
  const members: ExportedMember[] = [];
  const { permissions, problem } = readPermissions(group.permissions.join(','));
  if (problem) out.note(line, { message: problem });
  out.group({ ...group, permissions, members });
  for (const entry of group.members) {
    await out.begin(line, '');
    const member = checked(memberSchema, entry, out);
    if (!member) continue;
    const { discordId, ids: written, ...rest } = member;
    const account = discordId === undefined ? [] : out.accept([parseTyped('discord_id', discordId)]);
    const ids = gameIds(written, out);
    const details = { ...rest, ...(account[0] && { discordId: account[0].value }) };
    members.push({ ...details, ids });
    // A member with no id at all names nobody.
    if (written.length === 0 && discordId === undefined) out.ignore();
    out.member(ids.length > 0 ? ids : account, { ...details, group: group.name });
  }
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
    await out.begin(item.line, item.source);
    if (item.list === 'bans') readBan(item, out);
    else if (item.list === 'groups') await readGroup(item, out);
  }
}
