import type { Problem } from '../../formats/read/result.ts';
import { bold, type Line } from '../../platform/markdown.ts';
import { oneLine, plural } from '../../platform/text.ts';
import type { ImportSummary } from './summary.ts';

function countLine(label: string, counts: Record<string, number>, others: Record<string, number> = {}): Line {
  const shown = [...Object.entries(counts), ...Object.entries(others).filter(([, count]) => count > 0)];
  const text = shown.map(([what, count]) => `${count.toLocaleString('en')} ${what}`).join(', ');
  return shown.some(([, count]) => count > 0) && `${label}: ${text}`;
}

export function countLines({ bans, members }: ImportSummary): Line[] {
  return [
    countLine(
      'Bans',
      { new: bans.added, 'already here': bans.alreadyHere },
      {
        'expired or lifted (kept as history)': bans.history,
        'here but shorter (made longer)': bans.lengthened,
        'lifted by your staff (left lifted)': bans.liftedHere,
        'left out': bans.leftOut ?? 0,
        'more ids of the same players': bans.repeated ?? 0,
      },
    ),
    countLine(
      'Members',
      { new: members.added, 'already here': members.alreadyHere },
      { expired: members.expired, 'left out': members.leftOut ?? 0, 'listed again': members.repeated ?? 0 },
    ),
  ];
}

/** A table or a list of ids does not say what its players are there for. */
export function mayBeWhitelist({ format, bans }: ImportSummary): boolean {
  return bans.added > 0 && ['id-list', 'csv', 'xlsx'].includes(format);
}

export const problemText = ({ line, message }: Problem): string => `Line ${line}: ${oneLine(message)}`;

export function entriesLine({ entries, sheet }: ImportSummary): Line {
  if (!entries?.total) return false;
  const { total, read, repeated, reported, ignored } = entries;
  const rest = { repeated, 'left out with a problem': reported, 'commented out or skipped': ignored };
  const parts = [['read', read] as const, ...Object.entries(rest).filter(([, count]) => count > 0)];
  const counts = parts.map(([what, count]) => `${count.toLocaleString('en')} ${what}`).join(', ');
  return `The ${sheet === undefined ? 'file' : `sheet ${bold(sheet)}`} has ${plural(total, 'entry', 'entries')}: ${counts}.`;
}
