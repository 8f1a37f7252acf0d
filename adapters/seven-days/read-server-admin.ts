import type { GameFile, GameFileFormat, RawRow } from '../game-file.ts';
import { attributesOf, type Tag, tagsOf } from './read-tags.ts';

const ROOT = /<(?:adminTools|blacklist|whitelist)[\s/>]/i;
const NAMES_PLAYER = /\b(?:userid|steamid)\s*=/i;
/** These name players who are neither banned nor whitelisted. */
const STAFF_SECTIONS = ['users', 'admins', 'moderators', 'webusers'];

function idOf(attributes: Map<string, string>): string | undefined {
  const id = attributes.get('userid') || attributes.get('steamid');
  const platform = attributes.get('platform');
  if (!id || !platform || id.toLowerCase().startsWith(`${platform.toLowerCase()}_`)) return id;
  return `${platform}_${id}`;
}

function readEntry(section: string, tag: Tag): RawRow {
  const { line } = tag;
  const problem = (message: string): RawRow => ({ kind: 'problem', line, message });
  if (tag.name === 'group') {
    return problem('This is a Steam group, whose members the file does not list. Add them one by one.');
  }
  const attributes = attributesOf(tag);
  const id = idOf(attributes);
  const name = attributes.get('name');
  if (!id) return problem('This entry names no player. Give it a platform and a userid.');
  if (section === 'whitelist') return { kind: 'member', line, id, group: 'whitelist', name };
  const expires = attributes.get('unbandate') ?? '';
  if (!/\d\D+\d/.test(expires)) {
    return problem(
      'This ban has no date in unbandate, so the game ignores it and it is not imported. ' +
        'To import it, give it a date such as 2099-01-01 00:00:00.',
    );
  }
  return { kind: 'ban', line, id, expires, reason: attributes.get('reason') ?? '', name };
}

function readOtherTag(section: string, { line, rest }: Tag): RawRow {
  if (!NAMES_PLAYER.test(rest)) return { kind: 'skipped', line };
  if (STAFF_SECTIONS.includes(section)) return { kind: 'ignored', line };
  const message =
    'This player is in neither <blacklist> nor <whitelist>, so is left out. Move them into one.';
  return { kind: 'problem', line, message };
}

/** Reads values only from the two lists, since other sections hold tokens and passwords. */
function* readServerAdmin(file: GameFile): Iterable<RawRow> {
  const open: Tag[] = [];
  for (const tag of tagsOf(file.text)) {
    const { kind, line } = tag;
    if (kind === 'broken' || (kind === 'close' && open.pop()?.name !== tag.name)) {
      const message = `The XML is broken on line ${line}. Look there for a missing quote, bracket or end tag.`;
      yield { kind: 'refusal', line, message };
      return;
    }
    const section = open.at(-1)?.name;
    const isEntry =
      (kind === 'open' || kind === 'empty') && (section === 'blacklist' || section === 'whitelist');
    yield isEntry ? readEntry(section, tag) : readOtherTag(section ?? '', tag);
    if (kind === 'open') open.push(tag);
  }
  const line = open.at(-1)?.line;
  if (line) {
    const message = `The file ends before the tag on line ${line} is closed. Copy the whole file again.`;
    yield { kind: 'refusal', line, message };
  }
}

export const serverAdminFile: GameFileFormat = {
  format: 'serveradmin',
  detect: (lines) => (lines[0]?.startsWith('<') && ROOT.test(lines.join('\n')) ? lines.length : 0),
  read: readServerAdmin,
};
