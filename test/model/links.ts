import { IDS, idsOf, isOnSquad, playerOf } from './cast.ts';

export interface Link {
  member: string;
  how: 'claim' | 'staff' | 'proof';
  /** On the model's clock, in days. */
  at: number;
}

const STRENGTH = { claim: 0, staff: 1, proof: 2 };

export const strongestFirst = (a: Link, b: Link) => STRENGTH[b.how] - STRENGTH[a.how] || a.at - b.at;

/** Which ids are known to be one game account, and who has linked each. */
export class Links {
  /** The players whose two ids a server has shown together. */
  readonly paired = new Set<number>();
  readonly #links = new Map<string, Link>();

  account(id: string) {
    return isOnSquad(id) && this.paired.has(playerOf(id)) ? idsOf(playerOf(id)) : [id];
  }

  of(id: string) {
    return this.#links.get(id);
  }

  set(id: string, link: Link | undefined) {
    for (const each of this.account(id)) {
      if (link) this.#links.set(each, link);
      else this.#links.delete(each);
    }
  }

  /** A claimant is not an owner. */
  ownerOf(id: string) {
    const link = this.of(id);
    return link?.how === 'claim' ? undefined : link?.member;
  }

  linkedBy(member: string) {
    return IDS.filter((id) => this.of(id)?.member === member);
  }

  ownedBy(member: string) {
    return IDS.filter((id) => this.ownerOf(id) === member);
  }

  /** The first id of each of the member's accounts that is of the same kind as this id's. */
  sameKind(member: string, id: string) {
    const [kind] = this.account(id)[0];
    return this.linkedBy(member).filter((other) => other[0] === kind && this.account(other)[0] === other);
  }
}
