import { sql } from 'kysely';
import type { GameBan, GameBanList } from '../../../adapters/adapter.ts';
import { readMark } from '../../bans/wording.ts';
import { idKey } from '../../identifiers/key.ts';
import { HOUR } from '../../platform/clock.ts';
import { storable } from '../../platform/text.ts';
import type { Round } from '../round.ts';
import type { FoundBan } from './plan.ts';
import { knownServerOnlyBans, recordServerOnlyBans } from './server-only.ts';

export type FoundBans = Map<string, FoundBan>;

/** The ids, by `idKey`, and the bans that one batch is about. */
export interface BatchScope {
  keys: ReadonlySet<string>;
  banNumbers: ReadonlySet<number | undefined>;
}

const MARKS_SLICE = 10_000;
const ID_START_LENGTH = 4;

/** Reads a game's ban list, and tells our rows from the rest. */
export class BanListReader {
  /** The first four hex digits of each ban's id, in order from #1. Another Gatehouse's marks will not match them. */
  #idStarts = '';
  /** How many rows it had at the last reading. */
  size = 0;

  /**
   * Bans made in the game are recorded before this returns, so that nothing sent afterwards can lose one.
   * Given `only`, it leaves out the rows of ours that have no bearing on that.
   */
  async read(
    round: Round,
    bans: GameBanList,
    only?: BatchScope,
  ): Promise<{ found: FoundBans; serverOnlyLost: boolean }> {
    const matters = only && (await this.#rowFilter(round, only));
    let size = 0;
    const rows = await bans.list((row) => {
      size += 1;
      return matters?.(row) ?? true;
    });
    if (rows.some(({ reason }) => (readMark(reason)?.number ?? 0) > this.#marksKnown))
      await this.#learnMarks(round);
    const now = round.app.clock.now();
    const found: FoundBans = new Map();
    for (const row of rows) {
      const banNumber = this.#banNumberOf(row);
      if (banNumber === undefined && row.slackMs === 0 && row.until && row.until <= now) continue;
      // Our own reason says when the ban ends, so the game's rougher end must not be taken for drift.
      if (banNumber !== undefined && bans.ends === 'none') row.until = undefined;
      if (banNumber !== undefined && bans.ends === 'hours') row.slackMs += HOUR;
      found.set(idKey(row.id), Object.assign(row, { banNumber, reason: storable(row.reason) }));
    }
    this.size = size;
    return { found, serverOnlyLost: await recordServerOnlyBans(round, found, bans.ends) };
  }

  /** Whether any row carries the mark of one of the org's bans. Records nothing. */
  async holdsOurRows(round: Round, bans: GameBanList): Promise<boolean> {
    await this.#learnMarks(round);
    let holds = false;
    await bans.list((row) => {
      holds ||= this.#banNumberOf(row) !== undefined;
      return false;
    });
    return holds;
  }

  #banNumberOf({ reason }: Pick<GameBan, 'reason'>): number | undefined {
    const mark = readMark(reason);
    const ours =
      mark && mark.number > 0 && this.#idStarts.startsWith(mark.idStart, (mark.number - 1) * ID_START_LENGTH);
    return ours ? mark.number : undefined;
  }

  get #marksKnown(): number {
    return this.#idStarts.length / ID_START_LENGTH;
  }

  /** Which rows a batch needs. One of ours that covers a server-only ban is kept, or that ban would seem to have gone. */
  async #rowFilter(
    round: Round,
    { keys, banNumbers }: BatchScope,
  ): Promise<(row: Pick<GameBan, 'id' | 'reason'>) => boolean> {
    await this.#learnMarks(round);
    const serverOnly = await knownServerOnlyBans(round);
    // By value alone, as making a key for each of 100,000 rows is slow, and a row too many does no harm.
    const values = new Set([...keys, ...serverOnly.keys()].map((key) => key.slice(key.indexOf(':') + 1)));
    return (row) => {
      const banNumber = this.#banNumberOf(row);
      return banNumber === undefined || banNumbers.has(banNumber) || values.has(row.id.value);
    };
  }

  /** Loads the marks of bans made since the last time. They are numbered without gaps, and never deleted. */
  async #learnMarks({ app, server }: Round): Promise<void> {
    for (let more = true; more; ) {
      const from = this.#marksKnown + 1;
      const { rows } = await sql<{ starts: string | null }>`
        select string_agg(left(id::text, ${ID_START_LENGTH}), '' order by number) as starts from org_bans
        where org_id = ${server.orgId} and number >= ${from} and number < ${from + MARKS_SLICE}
      `.execute(app.db);
      this.#idStarts += rows[0]?.starts ?? '';
      more = this.#marksKnown + 1 === from + MARKS_SLICE;
    }
  }
}
