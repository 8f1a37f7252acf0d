import type { ListedBan, ServedLists } from '../../../adapters/adapter.ts';
import { isGameId } from '../../identifiers/parse.ts';
import { banSchema, type ExportedBan } from '../json-export.ts';
import { type Chunks, csvChunks, idCell, jsonChunks, pick, type Rows, slicesOf } from './chunks.ts';

export function writeBansCsv(bans: Rows<ExportedBan>): Chunks {
  return csvChunks<ExportedBan>(
    {
      identifierType: (ban) => ban.identifierType,
      identifierValue: (ban) => idCell({ type: ban.identifierType, value: ban.identifierValue }),
      status: (ban) => ban.status,
      reason: (ban) => ban.reason,
      expiresAt: (ban) => ban.expiresAt,
      scope: (ban) => ban.scope,
      shadow: (ban) => ban.shadow,
      note: (ban) => ban.note,
      evidence: (ban) => ban.evidence.join('\n'),
      covers: (ban) => ban.covers.map(idCell).join(' '),
      bannedAt: (ban) => ban.bannedAt,
      createdById: (ban) => ban.createdById,
      liftedAt: (ban) => ban.liftedAt,
      liftedById: (ban) => ban.liftedById,
      liftReason: (ban) => ban.liftReason,
      guildBan: (ban) => ban.discord,
      mistake: (ban) => ban.mistake ?? false,
      uncounted: (ban) => ban.uncounted ?? false,
    },
    bans,
  );
}

function isDefault([key, value]: [string, unknown]): boolean {
  return (
    key !== 'expiresAt' && (value === null || value === false || (Array.isArray(value) && value.length === 0))
  );
}

/** Leaves out the fields that hold their default, so that a long list stays within what can be read back. */
export function writeBansJson(bans: Rows<ExportedBan>): Chunks {
  return jsonChunks('bans', bans, (ban) =>
    Object.fromEntries(pick(ban, banSchema.shape).filter((field) => !isDefault(field))),
  );
}

function listed(ban: ExportedBan): ListedBan[] {
  if (ban.status !== 'active' || ban.shadow) return [];
  const ids = [{ type: ban.identifierType, value: ban.identifierValue }, ...ban.covers];
  return ids.filter(isGameId).map((id) => ({ id, until: ban.expiresAt, reason: ban.reason }));
}

/** The bans that a server should enforce, as the game with these `lists` writes them. */
export async function* writeBansCfg(bans: Rows<ExportedBan>, lists: ServedLists): Chunks {
  for await (const slice of slicesOf(bans)) yield lists.renderBans(slice.flatMap(listed));
}
