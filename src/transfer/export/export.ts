import type { ServedLists } from '../../../adapters/adapter.ts';
import { adapters } from '../../../adapters/registry.ts';
import type { Actor } from '../../access/actor.ts';
import { type View, view } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { writeAuditCsv, writeAuditJson } from '../../formats/write/audit.ts';
import { writeBansCfg, writeBansCsv, writeBansJson } from '../../formats/write/bans.ts';
import type { Chunks } from '../../formats/write/chunks.ts';
import { writeAdminsCfg, writeGroupsCsv, writeGroupsJson } from '../../formats/write/groups.ts';
import { invalid } from '../../platform/errors.ts';
import { auditRows, banRows, EVERYTHING, groupRows, type Span } from './rows.ts';

export const EXPORT_SUBJECTS = ['bans', 'groups', 'audit'] as const;
export const EXPORT_FORMATS = ['json', 'csv', 'cfg'] as const;

export interface ExportInput {
  what: (typeof EXPORT_SUBJECTS)[number];
  /** `cfg` is Bans.cfg or Admins.cfg. */
  format: (typeof EXPORT_FORMATS)[number];
}

export interface ExportStream {
  fileName: string;
  contentType: string;
  /** Reads the database a slice at a time, as they are asked for. */
  chunks: Chunks;
}

const CONTENT_TYPES = { json: 'application/json', csv: 'text/csv', cfg: 'text/plain' };

export async function exportData(app: App, actor: Actor, input: ExportInput): Promise<ExportStream> {
  const seen = await view(app, actor, 'manager');
  return {
    fileName: `${fileStem(seen, input)}.${input.format}`,
    contentType: `${CONTENT_TYPES[input.format]}; charset=utf-8`,
    chunks: writeSpan(seen, input, EVERYTHING),
  };
}

export function fileStem({ now }: View, { what, format }: ExportInput): string {
  if (format === 'cfg') return what === 'bans' ? 'Bans' : 'Admins';
  return `${what}-${now.toISOString().slice(0, 10)}`;
}

export function writeSpan(seen: View, { what, format }: ExportInput, span: Span): Chunks {
  if (what === 'bans') {
    const bans = banRows(seen, span);
    if (format === 'cfg') return writeBansCfg(bans, listFormat());
    return format === 'csv' ? writeBansCsv(bans) : writeBansJson(bans);
  }
  if (what === 'groups') {
    const groups = groupRows(seen, span);
    if (format === 'cfg') return writeAdminsCfg(groups, seen.now, listFormat());
    return format === 'csv' ? writeGroupsCsv(groups) : writeGroupsJson(groups);
  }
  if (format === 'cfg') throw invalid('format', 'The audit has no game file. Choose JSON or CSV.');
  return (format === 'csv' ? writeAuditCsv : writeAuditJson)(auditRows(seen, span));
}

/** How the games that fetch ban lists want them written. */
export function listFormat(): ServedLists {
  const format = adapters.find(({ servedLists }) => servedLists)?.servedLists;
  if (!format) throw new Error('No game has a ban list format.');
  return format;
}
