import { crc32 } from 'node:zlib';
import type { AdminList } from '../../../adapters/adapter.ts';
import type { Group } from '../../db/tables.ts';
import { gameIdOfKey, idKey } from '../../identifiers/key.ts';
import { createPace } from '../../platform/pace.ts';
import { writeRoutes } from '../../whitelist/groups/routes.ts';
import type { Listed } from '../../whitelist/groups/standings.ts';
import { type Piece, toPiece } from './pieces.ts';

const GRANTS_A_PAGE = 500;

/** One id, listed by one membership. */
type Grant = [playerId: string, id: string, groupId: string, name: string, via: string | null];

interface Page {
  /** Its grants as JSON, which takes a fraction of the memory that the objects would. */
  grants: Piece;
  /** A checksum of each player and id on it, to find the page without reading its grants. */
  checksums: Uint32Array;
  lines: Piece;
  /** The game's groups that its lines name. */
  labels: string[];
}

/**
 * An admin list, kept as pages, so that a change to a player costs one page however long the list is. All the
 * grants of one id are on one page, since the id is written once, with the union of its permissions.
 */
export class AdminPages {
  readonly #format: AdminList;
  readonly #withRoutes: boolean;
  readonly #pages: Page[] = [];

  /** `withRoutes` is for a Gatehouse that follows the list. */
  constructor(format: AdminList, withRoutes: boolean) {
    this.#format = format;
    this.#withRoutes = withRoutes;
  }

  /** Makes the pages from everyone who is on the list. */
  async fill(slices: AsyncIterable<Listed[]>, groups: readonly Group[]): Promise<void> {
    const draft = new Draft(0);
    for await (const members of slices) draft.add(members.flatMap(grantsOf));
    await this.#draw(draft, groups);
  }

  /** Takes these players off the list, and puts `members`, who are those of them that are listed, on it. */
  async replace(
    playerIds: readonly string[],
    members: readonly Listed[],
    groups: readonly Group[],
  ): Promise<void> {
    const grants = members.flatMap(grantsOf);
    const players = new Set(playerIds);
    const sought = new Set([...playerIds, ...grants.map(([, id]) => id)].map((text) => crc32(text)));
    const lastPage = Math.max(0, this.#pages.length - 1);
    const draft = new Draft(lastPage);
    for (const [index, page] of this.#pages.entries()) {
      if (index !== lastPage && !page.checksums.some((checksum) => sought.has(checksum))) continue;
      const before: Grant[] = JSON.parse(page.grants.bytes.toString());
      draft.reopen(index, before, ([playerId]) => !players.has(playerId));
    }
    draft.add(grants);
    await this.#draw(draft, groups);
  }

  get pieces(): Piece[] {
    const heading = this.#format.heading(new Set(this.#pages.flatMap(({ labels }) => labels)));
    return [toPiece(heading), ...this.#pages.map(({ lines }) => lines)];
  }

  async #draw(draft: Draft, groups: readonly Group[]): Promise<void> {
    const groupsById = new Map(groups.map((group) => [group.id, group]));
    const pace = createPace();
    for (const [index, grants] of draft.takePages()) {
      await pace();
      const members = grants.flatMap(([, id, groupId, name, via]) => {
        const group = groupsById.get(groupId);
        return group ? [{ ids: [gameIdOfKey(id)], name, groups: [group] satisfies [Group], via }] : [];
      });
      const { text, labels } = this.#format.page(members);
      this.#pages[index] = {
        grants: toPiece(JSON.stringify(grants)),
        checksums: Uint32Array.from(grants.flatMap(([playerId, id]) => [crc32(playerId), crc32(id)])),
        lines: toPiece(this.#withRoutes ? text + writeRoutes(members) : text),
        labels,
      };
    }
  }
}

function grantsOf({ playerId, ids, name, groups: [group], via }: Listed): Grant[] {
  return ids.map((id) => [playerId, idKey(id), group.id, name, via]);
}

/** The pages that are being changed. A new id goes on the last page, and any other stays on the page that it has. */
class Draft {
  readonly #pages = new Map<number, Grant[]>();
  readonly #pageOfId = new Map<string, number>();
  #lastPage: number;

  constructor(lastPage: number) {
    this.#lastPage = lastPage;
  }

  reopen(index: number, grants: Grant[], keep: (grant: Grant) => boolean): void {
    for (const [, id] of grants) this.#pageOfId.set(id, index);
    this.#pages.set(index, grants.filter(keep));
  }

  add(grants: readonly Grant[]): void {
    for (const grant of grants) {
      const [, id] = grant;
      const index = this.#pageOfId.get(id) ?? this.#pageWithRoom();
      this.#pageOfId.set(id, index);
      const page = this.#pages.get(index);
      if (page) page.push(grant);
      else this.#pages.set(index, [grant]);
    }
  }

  /** Lets go of each page as it is given. */
  *takePages(): Generator<[number, Grant[]]> {
    this.#pageOfId.clear();
    for (const page of this.#pages) {
      this.#pages.delete(page[0]);
      yield page;
    }
  }

  #pageWithRoom(): number {
    if ((this.#pages.get(this.#lastPage)?.length ?? 0) >= GRANTS_A_PAGE) this.#lastPage += 1;
    return this.#lastPage;
  }
}
