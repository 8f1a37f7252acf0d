import { lastBanNumber } from '../../bans/queries.ts';
import { bansAffectedSince } from '../../bans/served.ts';
import type { Db, Org } from '../../db/tables.ts';
import type { Span } from '../../transfer/export/rows.ts';
import type { ListSource, Rendered } from './list-cache.ts';
import { type Piece, toPiece } from './pieces.ts';

const BANS_A_PAGE = 500;
/** An org that never stops changing must still get its list. */
const MOST_CATCH_UPS = 3;

const pageOf = (banNumber: number): number => Math.floor((banNumber - 1) / BANS_A_PAGE);

/** A ban list, kept as pages by ban number, so that a change costs one page however long the list is. */
export class BanPages {
  readonly #pages: (Piece | undefined)[] = [];
  /** The pages show every change up to this revision of the org. */
  #revision = 0;

  /** For a change that bans' revisions do not show. */
  dropPagesOf(banNumbers: readonly number[] | 'all'): void {
    if (banNumbers === 'all') this.#pages.length = 0;
    else for (const number of banNumbers) this.#pages[pageOf(number)] = undefined;
  }

  /** Draws the pages that are missing or out of date. `org` must have been read before anything that `draw` uses. */
  async update(db: Db, org: Org, draw: (span: Span) => Promise<string>): Promise<Piece[]> {
    if (this.#pages.length > 0) this.dropPagesOf(await bansAffectedSince(db, org.id, this.#revision));
    this.#revision = org.revision;
    const lastPage = pageOf(await lastBanNumber(db, org.id));
    const pieces: Piece[] = [];
    for (let page = 0; page <= lastPage; page++) {
      const span = { first: page * BANS_A_PAGE + 1, last: (page + 1) * BANS_A_PAGE };
      const piece = this.#pages[page] ?? toPiece(await draw(span));
      this.#pages[page] = piece;
      pieces.push(piece);
    }
    return pieces;
  }
}

/**
 * Pages are read one after another, so a ban that is replaced meanwhile could be missing from them all. Hence a
 * list is rendered again, which draws only the pages that changed, until its org stood still throughout.
 */
export function bansSource(db: Db, render: () => Promise<Rendered | undefined>): ListSource {
  return {
    topic: 'bans',
    async render() {
      for (let catchUps = 0; ; catchUps++) {
        const list = await render();
        if (!list || catchUps === MOST_CATCH_UPS) return list;
        const org = await db
          .selectFrom('orgs')
          .select('revision')
          .where('id', '=', list.orgId)
          .executeTakeFirst();
        if (org?.revision === list.revision) return list;
      }
    },
  };
}
