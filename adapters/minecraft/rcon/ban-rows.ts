import type { BanTarget } from '../../adapter.ts';
import { playerId, undashed } from '../ids.ts';
import { asMessage, fromMessage, LONGEST_MESSAGE } from './syntax.ts';

// `banlist` gives no UUIDs, and joins its rows with nothing between them:
//
//     There are 2 ban(s):Ann was banned by Rcon: griefingBo was banned by Server: Banned by an operator.
//
// So each reason that we write has a tag that says whom it is on: `[Ann <UUID>]`, or `[<address>]`.

const HEADING = /There are (?:no bans|(\d+) ban(?:\(s\)|s)?:)/;
const SEPARATOR = / was banned by .{0,64}?: /;
/** The length, appeal and mark that end a reason of ours. */
const ENDING = String.raw` \| [^|]{1,60} \| [^|]{0,40}\[#\d{1,9}-[\da-f]{4}\]`;
const ENDS_REASON = new RegExp(`${ENDING}$`);
const TAGGED = new RegExp(
  String.raw`^(?:(.*) )?\[([.*]?\w{1,16} [\da-f]{32}|[\d.]{7,15})\]((?:${ENDING})?)`,
  's',
);
/** Reasons whose end is known: one that has our mark, and the game's default. */
const CLOSED = /^(?:.*\[#\d{1,9}-[\da-f]{4}\]|Banned by an operator\.)(?=\S+$)/s;
const LAST_LINE_END = /^.*\n/s;
const NAME_OR_ADDRESS = /^\S{1,17}$/;

export interface BanRow {
  /** The name or address, where its start is certain. */
  subject: string | undefined;
  /** The text before "was banned by", which ends in the name or address. */
  before: string;
  /** The text after the source: the reason, and then the next row's name or address. */
  after: string;
  /** Present if we wrote the row. */
  tag?: {
    id: BanTarget;
    /** As it was ordered. */
    reason: string;
    /** The reason as the game holds it. */
    written: string;
    /** False if the row could be on a longer name that ends in the tag's, with our reason pasted into it. */
    certain: boolean;
  };
}

export interface BanRows {
  rows: BanRow[];
  /** Some reason reads like a further row, so only the tagged rows can be trusted. */
  muddled: boolean;
}

export const hasMark = (reason: string): boolean => ENDS_REASON.test(reason);

/** The reason to send, with its tag. Only the free text is shortened to make room. */
export function taggedReason(reason: string, id: BanTarget, name: string): string {
  const ending = ENDS_REASON.exec(reason)?.[0] ?? '';
  const tail = ` [${id.type === 'ip' ? id.value : `${name} ${undashed(id.value)}`}]${ending && ` ${asMessage(ending)}`}`;
  return (
    asMessage(reason.slice(0, reason.length - ending.length), LONGEST_MESSAGE - tail.length) + tail
  ).trim();
}

/** Undefined if the reply is not a whole list. */
export function parseBanRows(reply: string): BanRows | undefined {
  const heading = HEADING.exec(reply);
  if (!heading) return undefined;
  const count = Number(heading[1] ?? 0);
  if (count === 0) return { rows: [], muddled: false };
  const parts = reply.slice(heading.index + heading[0].length).split(SEPARATOR);
  if (parts.length - 1 < count) return undefined;

  // Only on a server that ends its lines does a line break end a reason, which may itself have several lines.
  const closed = parts[0]?.startsWith('\n') ? LAST_LINE_END : CLOSED;
  const rows: BanRow[] = [];
  for (let index = 1; index < parts.length; index += 1) {
    const [before = '', after = ''] = [parts[index - 1], parts[index]];
    const previous = rows.at(-1);
    const start = previous ? (previous.tag?.written ?? closed.exec(before)?.[0])?.length : 0;
    const subject = start === undefined ? undefined : NAME_OR_ADDRESS.exec(before.slice(start).trim())?.[0];
    rows.push(withTag({ subject, before, after }));
  }
  return { rows, muddled: rows.length > count };
}

function withTag(row: BanRow): BanRow {
  const [written, text = '', label, ending = ''] = TAGGED.exec(row.after) ?? [];
  const [subject, uuid] = label?.split(' ') ?? [];
  // An operator may have pasted one of our reasons into a ban on somebody else.
  const listedAs = row.subject ?? row.before.slice(-(subject?.length ?? 0));
  if (!written || !subject || listedAs.toLowerCase() !== subject.toLowerCase()) return row;
  const id: BanTarget = uuid ? playerId(uuid) : { type: 'ip', value: subject };
  const tag = { id, reason: fromMessage(text + ending), written, certain: row.subject !== undefined };
  return { ...row, subject, tag };
}
