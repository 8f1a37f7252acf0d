/** The part of an import's preview that shows how the file was understood. */

import { identifierOf } from '../../src/bans/queries.ts';
import { showIdentifier } from '../../src/identifiers/show.ts';
import { bold, dateTime, type Line, plain } from '../../src/platform/markdown.ts';
import { listOf } from '../../src/platform/text.ts';
import type { FirstRow } from '../../src/transfer/import/first-rows.ts';
import type { ImportSummary } from '../../src/transfer/import/summary.ts';

const COLUMNS_SHOWN = 15;

function rowLine(row: FirstRow): string {
  const { name, expiresAt, lifted, reason, group } = row;
  const id = showIdentifier(identifierOf(row));
  const term = expiresAt ? `until ${dateTime(expiresAt)}` : 'permanently';
  const what = group === null ? `${lifted ? 'was unbanned' : `banned ${term}`}` : `in ${bold(group)} ${term}`;
  return `- ${name ? `${bold(name)} (${id})` : id}, ${what}${reason ? `: ${plain(reason, 60)}` : ''}`;
}

export function asReadLines({ columns }: ImportSummary, firstRows: FirstRow[]): Line[] {
  const used = columns?.used.map(({ heading, as }) => `${plain(heading, 40)} (${as})`) ?? [];
  const ignored = columns?.ignored.map((heading) => plain(heading, 40)) ?? [];
  return [
    used.length > 0 && `Columns used: ${listOf(used, COLUMNS_SHOWN)}.`,
    ignored.length > 0 && `Columns ignored: ${listOf(ignored, COLUMNS_SHOWN)}.`,
    firstRows.length > 0 && '\n**The first rows, as read**:',
    ...firstRows.map(rowLine),
  ];
}
