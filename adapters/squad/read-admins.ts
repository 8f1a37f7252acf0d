import type { GameFile, GameFileFormat, RawRow } from '../game-file.ts';
import { readPermissions } from './read-permissions.ts';

const GROUP = /^Group\s*=([^:]+)(?::(.*))?$/is;
/** The id runs to the last colon, since some forms of Steam ID hold colons. */
const ADMIN = /^Admin\s*=(.+):([^:]+)$/is;
/** The slashes of a profile address do not start a comment. */
const COMMENT = /(?<!https?:)\/\/|\s#/i;
/** Squad Whitelister ends a comment with this. A player's name comes before it, so the last one counts. */
const WHITELISTER_END = /^(.*)\bExpiration: *(\S.*)$/s;
const HANDWRITTEN_END = /\b(?:until|till|exp(?:ire[sd]?|iry|iration)?|ends?|bis)\b\W{0,3}(?:\w+\W){0,2}\d/i;

function splitComment(text: string): { body: string; comment: string } {
  const mark = COMMENT.exec(text);
  if (!mark) return { body: text, comment: '' };
  return { body: text.slice(0, mark.index).trim(), comment: text.slice(mark.index + mark[0].length).trim() };
}

function* readMember(entry: { line: number; id: string; group: string }, comment: string): Iterable<RawRow> {
  const [, name = comment, expires] = WHITELISTER_END.exec(comment) ?? [];
  yield { kind: 'member', ...entry, name: name.trim(), expires };
  if (expires || !HANDWRITTEN_END.test(comment)) return;
  const message =
    'The comment seems to give an end. The game ignores it, so the member is read as permanent. ' +
    'To give them an end, finish the comment like "Expiration: 2030-12-31".';
  yield { kind: 'note', line: entry.line, message };
}

function* readAdmins(file: GameFile): Iterable<RawRow> {
  const defined = new Set<string>();
  const firstUses = new Map<string, { line: number; group: string }>();
  for (const { line, text } of file.lines()) {
    const { body: written, comment } = splitComment(text);
    const body = written.replaceAll('"', '');
    const [, name, list = ''] = GROUP.exec(body) ?? [];
    const [, id, group] = ADMIN.exec(body)?.map((part) => part.trim()) ?? [];
    if (name?.trim()) {
      const { permissions, problem } = readPermissions(list);
      defined.add(name.trim().toLowerCase());
      yield { kind: 'group', line, name: name.trim(), permissions };
      if (problem) yield { kind: 'note', line, message: problem };
    } else if (id && group && !/Admin\s*=|[<>]/i.test(group)) {
      if (!firstUses.has(group.toLowerCase())) firstUses.set(group.toLowerCase(), { line, group });
      yield* readMember({ line, id, group }, comment);
    } else {
      const message = 'This line is neither Admin=<id>:<group> nor Group=<name>:<permissions>. Correct it.';
      yield { kind: 'problem', line, message };
    }
  }
  for (const [key, { line, group }] of firstUses) {
    if (defined.has(key)) continue;
    const message =
      `The file never defines the group "${group.slice(0, 60)}". Its members are read all the same. ` +
      'Check the spelling, or add a Group= line for it.';
    yield { kind: 'note', line, message };
  }
}

export const adminsFile: GameFileFormat = {
  format: 'squad-admins',
  listsMembers: true,
  detect: (lines) => lines.filter((text) => /^(?:Group|Admin)\s*=[^:]*:/i.test(text)).length,
  read: readAdmins,
};
