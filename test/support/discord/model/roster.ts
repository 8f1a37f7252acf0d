import type { Member } from './member.ts';

export function compareIds(a: string, b: string): number {
  return a.length - b.length || Number(a > b) - Number(a < b);
}

/** A guild's members by id. The order is kept between pages, so that listing 100,000 stays cheap. */
export class Roster extends Map<string, Member> {
  #sorted?: Member[];

  override set(id: string, member: Member): this {
    this.#sorted = undefined;
    return super.set(id, member);
  }

  override delete(id: string): boolean {
    this.#sorted = undefined;
    return super.delete(id);
  }

  page(after: string, limit: number): Member[] {
    this.#sorted ??= [...this.values()].sort((a, b) => compareIds(a.id, b.id));
    let [low, high] = [0, this.#sorted.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (compareIds(this.#sorted[middle]?.id ?? '', after) > 0) high = middle;
      else low = middle + 1;
    }
    return this.#sorted.slice(low, low + limit);
  }
}
