import type { GameBan, GameId } from '../adapter.ts';
import { field, listField, textField } from '../json.ts';
import { parsePlayerId } from './ids.ts';
import type { Rcon } from './rcon.ts';

export const HOUR_MS = 3_600_000;
/** A longer ban counts as permanent. */
export const MOST_HOURS = 50 * 365 * 24;
export const OUR_ADMIN_NAME = 'Gatehouse';
/** Dates end in `Z`, but may be on the server's local time. */
const ANY_ZONE_MS = 14 * HOUR_MS;
const ZONE_STEP_MS = 15 * 60_000;
/** An id that is nobody's. Banning it shows what the server's clock says. */
const PROBE_ID = '0'.repeat(32);

export type Kind = 'Temporary' | 'Permanent';

/** A row of one of the game's two ban lists. */
export interface Row extends GameBan {
  id: GameId;
  kind: Kind;
  writtenByUs: boolean;
}

/** Reads the game's two ban lists. */
export class BanLists {
  readonly #rcon: Rcon;
  readonly #now: () => Date;
  /** How far the server's dates are ahead of UTC, once that is known. */
  #offsetMs: number | undefined;
  #probed = false;

  constructor(rcon: Rcon, now: () => Date) {
    this.#rcon = rcon;
    this.#now = now;
  }

  /**
   * The rows that ban someone: the game may go on listing a ban that has run out. If the exact end of a row
   * `matters` to the caller, the server's time zone is found out first.
   */
  async read(matters: (row: Row) => boolean): Promise<Row[]> {
    const now = this.#now().getTime();
    const written = await this.#ask('Temporary');
    const mayBeRunning = (): Row[] =>
      written
        .flatMap((row) => this.#toRow(row, 'Temporary') ?? [])
        .filter(({ until, slackMs }) => !until || until.getTime() + slackMs > now);
    let running = mayBeRunning();
    if (!this.#probed && running.some(matters)) {
      await this.learnZone();
      running = mayBeRunning();
    }
    return running.concat(
      (await this.#ask('Permanent')).flatMap((row) => this.#toRow(row, 'Permanent') ?? []),
    );
  }

  async learnZone(): Promise<void> {
    this.#probed = true;
    const probe = { PlayerId: PROBE_ID, Duration: 1, Reason: 'Reading the clock', AdminName: OUR_ADMIN_NAME };
    await this.#rcon.run(['TemporaryBanPlayer', probe]);
    const now = this.#now().getTime();
    const row = (await this.#ask('Temporary')).findLast((each) => field(each, 'userId') === PROBE_ID);
    await this.#rcon.run(['RemoveTemporaryBan', { PlayerId: PROBE_ID }]);
    const aheadMs = startOf(row) - now;
    if (!Number.isNaN(aheadMs)) this.#offsetMs = Math.round(aheadMs / ZONE_STEP_MS) * ZONE_STEP_MS;
  }

  async #ask(kind: Kind): Promise<unknown[]> {
    const rows = listField(await this.#rcon.ask([`Get${kind}Bans`]), 'banList');
    if (!rows) throw this.#rcon.failToRead('ban list');
    return rows;
  }

  #toRow(row: unknown, kind: Kind): Row | undefined {
    const id = parsePlayerId(field(row, 'userId'));
    if (!id || id.value === PROBE_ID) return undefined;
    const hours = Number(field(row, 'durationHours'));
    // A ban that has run out may stay listed with its terms blanked.
    if (kind === 'Temporary' && !(hours > 0)) return undefined;
    const timed = kind === 'Temporary' && !(hours > MOST_HOURS);
    const end = timed ? new Date(startOf(row) + hours * HOUR_MS) : null;
    const readable = end && !Number.isNaN(end.getTime());
    return {
      id,
      kind,
      writtenByUs: field(row, 'adminName') === OUR_ADMIN_NAME,
      name: textField(row, 'userName') || undefined,
      reason: textField(row, 'banReason'),
      until: end && (readable ? new Date(end.getTime() - (this.#offsetMs ?? 0)) : undefined),
      slackMs: timed && this.#offsetMs === undefined ? ANY_ZONE_MS : 0,
      untilText: timed ? `${hours} hours after ${textField(row, 'timeOfBanning')}` : '',
    };
  }
}

function startOf(row: unknown): number {
  return Date.parse(textField(row, 'timeOfBanning'));
}
