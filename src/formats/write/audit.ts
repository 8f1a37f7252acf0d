import type { ExportedAuditRow } from '../json-export.ts';
import { type Cell, type Chunks, csvChunks, jsonChunks, pick, type Rows } from './chunks.ts';

const COLUMNS: Record<keyof ExportedAuditRow, (row: ExportedAuditRow) => Cell> = {
  at: (row) => row.at,
  actorId: (row) => row.actorId,
  action: (row) => row.action,
  resourceType: (row) => row.resourceType,
  resourceId: (row) => row.resourceId,
  source: (row) => row.source,
  address: (row) => row.address,
  details: (row) => JSON.stringify(row.details),
};

export function writeAuditCsv(rows: Rows<ExportedAuditRow>): Chunks {
  return csvChunks(COLUMNS, rows);
}

export function writeAuditJson(rows: Rows<ExportedAuditRow>): Chunks {
  return jsonChunks('audit', rows, (row) => Object.fromEntries(pick(row, COLUMNS)));
}
