import type { BanTarget, GameBan } from '../../adapter.ts';
import { type BanRow, parseBanRows } from './ban-rows.ts';
import type { Console } from './console.ts';
import { identifyAddresses, type RowIdentifier } from './identify.ts';

export interface ListedBan {
  id: BanTarget;
  /** The name or address under which it is listed, which after a rename is the old name. */
  subject: string;
  reason: string;
  /** The reason as the game holds it. */
  written: string;
  /** Its tag may have been pasted into a ban on a longer name, such as NotAnn for Ann. */
  mayBePasted?: boolean;
}

/** By UUID or address. */
export type ListedBans = Map<string, ListedBan>;
export type ListName = 'players' | 'ips';

export const listOf = ({ type }: BanTarget): ListName => (type === 'ip' ? 'ips' : 'players');

export function toGameBan({ id, subject, reason }: ListedBan): GameBan {
  return { id, name: id.type === 'ip' ? undefined : subject, reason, until: null, slackMs: 0, untilText: '' };
}

/** Reads the game's two ban lists as well as RCON allows. */
export class BanListReader {
  /** Whether the last reading of each list had rows that we could not put an id to. */
  readonly incomplete = { players: false, ips: false };
  readonly #console: Console;
  readonly #identifier: RowIdentifier;
  /** Bans that the game answered "already banned" for, though no row that we can make out is on them. */
  readonly #hidden = { players: new Map<string, ListedBan>(), ips: new Map<string, ListedBan>() };
  /** By UUID or address: reasons of ours that are still listed, though the game says that their id is not banned. */
  readonly #pasted = new Map<string, string>();
  /** Changes when the rows made in the game do, whatever their order. */
  readonly #checksums = { players: '', ips: '' };

  constructor(console: Console, identifier: RowIdentifier) {
    this.#console = console;
    this.#identifier = identifier;
  }

  /** Lists this id as banned in the game, until any of the bans made there changes. */
  noteHidden(id: BanTarget, subject: string): void {
    if (id.type !== 'ip') this.#identifier.noteBanned({ id, name: subject });
    this.#hidden[listOf(id)].set(id.value, { id, subject, reason: '', written: '' });
  }

  /** Leaves out the rows with this tag whose start is not certain, until `noteStored`. */
  notePasted({ id, written }: ListedBan): void {
    this.#pasted.set(id.value, written);
  }

  noteStored(id: BanTarget): void {
    this.#pasted.delete(id.value);
  }

  async readAll(lists: ListName[]): Promise<ListedBans> {
    const bans: ListedBans = new Map();
    for (const list of new Set(lists))
      for (const [value, ban] of await this.#read(list)) bans.set(value, ban);
    return bans;
  }

  async #read(list: ListName): Promise<ListedBans> {
    const { rows, muddled } = await this.#console.require(`banlist ${list}`, parseBanRows);
    const untagged = rows.filter(({ tag }) => !tag);
    // With a row too many, any of them could be the work of a reason, except the first.
    const trusted = muddled ? untagged.filter((row) => row === rows[0]) : untagged;
    const tagged = new Set(rows.flatMap(({ tag }) => tag?.id.value ?? []));
    const subjects =
      list === 'ips' ? identifyAddresses(trusted) : await this.#identifier.identify(trusted, tagged);
    this.incomplete[list] = subjects.size < untagged.length;
    const checksum = checksumOf(rows);
    if (checksum !== this.#checksums[list]) this.#hidden[list].clear();
    this.#checksums[list] = checksum;

    const bans: ListedBans = new Map(this.#hidden[list]);
    for (const [index, row] of rows.entries()) {
      const found = subjects.get(row);
      if (!found) continue;
      const next = rows[index + 1];
      const nextSubject = (next && (next.subject ?? subjects.get(next)?.text)) ?? '';
      const reason = row.after.slice(0, row.after.length - nextSubject.length).trim();
      bans.set(found.id.value, { id: found.id, subject: found.text, reason, written: reason });
    }
    for (const { tag, subject = '' } of rows) {
      if (!tag) continue;
      const { id, reason, written, certain } = tag;
      if (certain || (this.#pasted.get(id.value) !== written && bans.get(id.value)?.mayBePasted !== false))
        bans.set(id.value, { id, subject, reason, written, mayBePasted: !certain });
    }
    return bans;
  }
}

/** The sum of the characters of all the rows, less those that we wrote. */
function checksumOf(rows: BanRow[]): string {
  const sum = (text = ''): number => Buffer.from(text.toLowerCase()).reduce((total, byte) => total + byte, 0);
  let total = sum(rows[0]?.before);
  for (const { after, tag, subject } of rows)
    total += tag ? sum(after.slice(tag.written.length)) - sum(subject) : sum(after);
  return `${rows.filter(({ tag }) => !tag).length} ${total}`;
}
