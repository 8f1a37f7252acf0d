import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import type { GameId } from '../../../adapters/adapter.ts';
import type { Change, View } from '../../access/change.ts';
import { insertMany, slices } from '../../db/sql.ts';
import type { ExportedMember } from '../../formats/json-export.ts';
import { idKey } from '../../identifiers/key.ts';
import { MAX_NAME_LENGTH } from '../../identifiers/parse.ts';
import { oneLine, shorten } from '../../platform/text.ts';
import { linkedMemberOf, lookUpIds } from '../../players/queries.ts';
import { nameAccounts } from './names.ts';

type Person = Pick<ExportedMember, 'discordId' | 'name' | 'ids'>;

/** Whom a membership is given to: a game account, or with null the person, whichever accounts they hold. */
export interface Holder {
  playerId: string;
  accountId: string | null;
}

/** Finds the players and accounts that a file's members are, and plans those that are new. No id changes hands. */
export class Holders {
  readonly accounts: { id: string; playerId: string; claimantId: string | null; name: string | null }[] = [];
  readonly #players: { id: string; discordId: string | null; username: string | null }[] = [];
  readonly #identifiers: (GameId & { accountId: string })[] = [];
  readonly #byId = new Map<string, Holder>();
  /** The Discord id of the member who has linked each account, by its id. */
  readonly #linkedBy = new Map<string, string | null>();
  /** By account, for those that are here already. */
  readonly #names = new Map<string, string>();
  readonly #byDiscordId = new Map<string, string>();

  async load({ db, org }: View, people: readonly Person[]): Promise<void> {
    const held = await lookUpIds(
      db,
      org.id,
      people.flatMap(({ ids }) => ids),
    );
    for (const [key, id] of held) {
      this.#byId.set(key, { playerId: id.playerId, accountId: id.accountId });
      this.#linkedBy.set(id.accountId, linkedMemberOf(id));
    }
    for (const slice of slices(people.flatMap(({ discordId }) => discordId ?? []))) {
      const { rows } = await sql<{ id: string; discordId: string }>`
        select id, discord_id from unnest(${slice}::text[]) as asked
        cross join lateral (select * from players where org_id = ${org.id} and discord_id = asked limit 1) p
      `.execute(db);
      for (const { id, discordId } of rows) this.#byDiscordId.set(discordId, id);
    }
  }

  /** With `asPerson` it is the Discord member, unless somebody else holds one of the ids here. */
  of({ discordId, ids, name: given }: Person, asPerson: boolean): Holder[] {
    const name = shorten(oneLine(given ?? ''), MAX_NAME_LENGTH) || null;
    const known = ids.flatMap((id) => this.#byId.get(idKey(id)) ?? []);
    for (const { accountId } of known) if (name && accountId) this.#names.set(accountId, name);
    const fresh = ids.filter((id) => !this.#byId.has(idKey(id)));
    const isTheirs = known.every(({ accountId }) => this.#linkedBy.get(accountId ?? '') === discordId);
    const member = discordId && isTheirs ? this.#member(discordId, asPerson ? name : null) : undefined;

    // An account has one id of each type, so a second Steam ID means that we cannot tell which go together.
    const together = new Set(fresh.map(({ type }) => type)).size === fresh.length;
    const accounts = together && fresh.length > 0 ? [fresh] : fresh.map((id) => [id]);
    // A file proves nothing, so the member only claims these accounts.
    const made = accounts.map((own) => this.#account(own, member ?? null, name));
    if (member && discordId) for (const { accountId } of made) this.#linkedBy.set(accountId, discordId);
    if (member && (asPerson || ids.length === 0)) return [{ playerId: member, accountId: null }];
    return [...new Map([...known, ...made].map((holder) => [holder.accountId, holder])).values()];
  }

  /** The player whose own membership covers the holder: its owner, or the claimant if the file names them. */
  personBehind({ playerId, accountId }: Holder, { discordId }: Person): string {
    const named = discordId && this.#linkedBy.get(accountId ?? '') === discordId;
    return (named && this.#byDiscordId.get(discordId)) || playerId;
  }

  async write(tx: Change): Promise<void> {
    const { db, org, now } = tx;
    for (const slice of slices([...this.#names]))
      await nameAccounts(
        tx,
        slice.map(([accountId, name]) => ({ accountId, name })),
      );
    const orgId = org.id;
    await insertMany(
      db,
      'players',
      this.#players.map((player) => ({ orgId, createdAt: now, ...player })),
    );
    await insertMany(
      db,
      'accounts',
      this.accounts.map((account) => ({ orgId, linkedAt: account.claimantId ? now : null, ...account })),
    );
    await insertMany(
      db,
      'identifiers',
      this.#identifiers.map((id) => ({ orgId, ...id })),
    );
  }

  #member(discordId: string, username: string | null): string {
    const id = this.#byDiscordId.get(discordId) ?? this.#player(discordId, username);
    this.#byDiscordId.set(discordId, id);
    return id;
  }

  #player(discordId: string | null, username: string | null): string {
    const id = randomUUID();
    this.#players.push({ id, discordId, username });
    return id;
  }

  #account(ids: GameId[], claimantId: string | null, name: string | null): Holder & { accountId: string } {
    const playerId = this.#player(null, null);
    const holder = { playerId, accountId: randomUUID() };
    this.accounts.push({ id: holder.accountId, playerId, claimantId, name });
    for (const { type, value } of ids) {
      this.#identifiers.push({ type, value, accountId: holder.accountId });
      this.#byId.set(idKey({ type, value }), holder);
    }
    return holder;
  }
}
