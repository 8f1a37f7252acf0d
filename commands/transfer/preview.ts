import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Reply } from '../../src/discord/reply.ts';
import { whichLines } from '../../src/formats/read/faults.ts';
import type { Problem } from '../../src/formats/read/read-file.ts';
import { groupBy } from '../../src/platform/group-by.ts';
import { bold, type Line, lines, plain, roleMention } from '../../src/platform/markdown.ts';
import { listOf, plural } from '../../src/platform/text.ts';
import type { ImportPreview } from '../../src/transfer/import/preview.ts';
import {
  countLines,
  entriesLine,
  mayBeWhitelist,
  problemText,
} from '../../src/transfer/import/preview-lines.ts';
import { changesSomething, type GroupOutcome, powersOf } from '../../src/transfer/import/summary.ts';
import { whatItAdds } from '../../src/transfer/import/wording.ts';
import { asReadLines } from './as-read.ts';

const PROBLEMS_SHOWN = 5;
/** Discord takes 10 MiB. */
const GZIP_ABOVE_BYTES = 8 * 2 ** 20;

function groupLine({
  name,
  isNew,
  added,
  waiting,
  permissions,
  ignoredPermissions,
  roleIds,
}: GroupOutcome): Line {
  if (!isNew && added === 0 && !ignoredPermissions) return false;
  const named = (given: string[]): string => given.join(', ') || 'no permissions';
  return [
    `- ${bold(name)} (${isNew ? 'new group' : 'existing group'}): ${plural(added, 'new member')}`,
    ` with ${powersOf(permissions).length > 0 ? `⚠️ **${named(permissions)}**` : named(permissions)}.`,
    ignoredPermissions && ` The file gives it ${named(ignoredPermissions)}, but it keeps its own.`,
    roleIds.length > 0 && ` Holders of ${listOf(roleIds.map(roleMention))} join it too.`,
    waiting > 0 && ` It is full, so ${waiting.toLocaleString('en')} will wait for a slot.`,
  ]
    .filter(Boolean)
    .join('');
}

/** One question about a column is a problem on each of its rows, and is shown once. */
function problemLines(problems: Problem[]): string[] {
  return [...groupBy(problems, ({ message }) => message)].slice(0, PROBLEMS_SHOWN).map(([message, same]) => {
    const where = whichLines(same).replace('l', 'L');
    return `- ${where}: ${plain(message, 400)}`;
  });
}

export async function previewReply({
  id,
  fileName,
  summary,
  problems,
  firstRows,
}: ImportPreview): Promise<Reply> {
  const changes = changesSomething(summary);
  const inFile = problems.length > PROBLEMS_SHOWN;
  return {
    text: lines(
      changes
        ? `📥 ${bold(fileName)} would add ${whatItAdds(summary)}. Nothing changes until you confirm.`
        : `There is nothing new to import in ${bold(fileName)}${problems.length > 0 ? ' as it was read' : ''}.`,
      entriesLine(summary),
      countLines(summary),
      mayBeWhitelist(summary) &&
        '⚠️ Everyone in it would be **banned**, permanently unless it gives an end. If it is a whitelist, run `/import` again with `group:`.',
      summary.groups.map(groupLine),
      summary.warnings.map((warning) => `⚠️ ${plain(warning)}`),
      asReadLines(summary, firstRows),
      problems.length > 0 &&
        `\n**${plural(problems.length, 'problem')}**${inFile ? ', all in the attached file' : ''}:`,
      problemLines(problems),
      problems.length > 0 &&
        '-# Import it again once the file is mended, or with the option that a problem names. Nothing is added twice.',
    ),
    files: inFile ? [await problemFile(problems)] : [],
    buttons: changes
      ? [
          { label: 'Confirm import', action: 'import-confirm', args: [id], style: 'success' },
          { label: 'Cancel', action: 'import-cancel', args: [id] },
        ]
      : [],
  };
}

async function problemFile(problems: Problem[]): Promise<{ name: string; data: Buffer }> {
  const data = Buffer.from(`${problems.map(problemText).join('\n')}\n`);
  if (data.length <= GZIP_ABOVE_BYTES) return { name: 'problems.txt', data };
  return { name: 'problems.txt.gz', data: await promisify(gzip)(data) };
}
