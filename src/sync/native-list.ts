import { sql } from 'kysely';
import type { NativeBans } from '../../adapters/adapter.ts';
import { readMark } from '../bans/wording.ts';
import { storable } from '../core/text.ts';
import { idKey } from '../identifiers/key.ts';
import { adoptForeignBans } from './foreign.ts';
import type { Pass } from './pass.ts';
import type { FoundBan } from './plan.ts';

export type FoundBans = Map<string, FoundBan>;

const MARKS_SLICE = 10_000;

/** Reads a game's ban list, and tells our rows from the rest. */
export class NativeList {
  /** The first four hex digits of each ban's id, by its number. Another Gatehouse's marks will not match them. */
  readonly #idStarts: number[] = [-1];
  /** How many rows it had at the last reading. */
  size = 0;

  /** Bans made in the game are recorded before this returns, so that nothing sent afterwards can lose one. */
  async read(pass: Pass, bans: NativeBans): Promise<{ found: FoundBans; lostTheirs: boolean }> {
    const rows = await bans.list();
    const found: FoundBans = new Map();
    let learned = false;
    for (const row of rows) {
      const mark = readMark(row.reason);
      if (mark && mark.number >= this.#idStarts.length && !learned) {
        await this.#learnMarks(pass);
        learned = true;
      }
      const ours = mark && this.#idStarts[mark.number] === Number.parseInt(mark.idStart, 16);
      found.set(idKey(row.id), {
        ...row,
        reason: storable(row.reason),
        banNumber: ours ? mark.number : undefined,
      });
    }
    this.size = found.size;
    return { found, lostTheirs: await adoptForeignBans(pass, found) };
  }

  /** Bans are numbered without gaps, and never deleted. */
  async #learnMarks({ app, server }: Pass): Promise<void> {
    for (let more = true; more; ) {
      const from = this.#idStarts.length;
      const { rows } = await sql<{ starts: string | null }>`
        select string_agg(left(id::text, 4), '' order by number) as starts from org_bans
        where org_id = ${server.orgId} and number >= ${from} and number < ${from + MARKS_SLICE}
      `.execute(app.db);
      const starts = rows[0]?.starts?.match(/.{4}/g) ?? [];
      for (const start of starts) this.#idStarts.push(Number.parseInt(start, 16));
      more = starts.length === MARKS_SLICE;
    }
  }
}
