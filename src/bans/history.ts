import type { Actor } from '../access/actor.ts';
import { view } from '../access/change.ts';
import type { App } from '../db/app.ts';
import type { Ban, Sanction } from '../db/tables.ts';
import { cursorNumber, type Page, type PageRequest, toPage } from '../platform/page.ts';
import { findPerson, resolvePerson } from '../players/find.ts';
import { identifiersWithClaims } from '../players/queries.ts';
import type { PlayerRef } from '../players/resolve.ts';
import { type BanDetail, describeBans } from './detail.ts';
import { bansOfPerson } from './queries.ts';
import { describeSanctions, type SanctionDetail, sanctionsOn } from './sanctions/queries.ts';

type Event<OfBan, OfSanction> = { at: Date } & (
  | { ban: OfBan; sanction?: undefined }
  | { sanction: OfSanction; ban?: undefined }
);
export type HistoryEvent = Event<BanDetail, SanctionDetail>;

/** A player's bans, kicks and warnings as one timeline, newest first. `player` may be the player's UUID. */
export async function playerHistory(
  app: App,
  actor: Actor,
  { player, cursor, limit, withBans = true }: PageRequest & { player: PlayerRef; withBans?: boolean },
): Promise<Page<HistoryEvent>> {
  const seen = await view(app, actor, 'viewer');
  const { db, org } = seen;
  const { named } = await findPerson(seen, await resolvePerson(app, actor, player));
  const start = cursor === undefined ? 0 : cursorNumber(cursor);
  const end = start + limit + 1;
  const bans = withBans ? await bansOfPerson(db, org.id, named, { ended: true }) : [];
  const sanctions = await sanctionsOn(seen, await identifiersWithClaims(db, org.id, named), end);
  const events: Event<Ban, Sanction>[] = [
    ...bans.map((ban) => ({ at: ban.bannedAt, ban })),
    ...sanctions.map((sanction) => ({ at: sanction.createdAt, sanction })),
  ];
  const page = toPage(events.sort(newestFirst).slice(start, end), limit, () => start + limit);
  const shownBans = page.items.flatMap(({ ban }) => ban ?? []);
  const shownSanctions = page.items.flatMap(({ sanction }) => sanction ?? []);
  const items: HistoryEvent[] = [
    ...(await describeBans(seen, shownBans)).map((ban) => ({ at: ban.bannedAt, ban })),
    ...(await describeSanctions(seen, shownSanctions)).map((sanction) => ({
      at: sanction.createdAt,
      sanction,
    })),
  ];
  return { ...page, items: items.sort(newestFirst) };
}

function newestFirst(a: { at: Date }, b: { at: Date }): number {
  return b.at.getTime() - a.at.getTime();
}
