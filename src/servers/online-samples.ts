import { sql } from 'kysely';
import type { View } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { DAY, HOUR, later } from '../platform/clock.ts';

const KEPT_MS = 7 * DAY;

export interface OnlineSample {
  hour: Date;
  /** The sum of each server's most. Null when no server was counted, as while the bot was off. */
  players: number | null;
}

const startOfHour = (time: Date): Date => later(time, -(time.getTime() % HOUR));

/** Keeps the most players that each connected server has had in this hour. */
export async function samplePlayersOnline({ db, clock }: App): Promise<void> {
  const hour = startOfHour(clock.now());
  await sql`
    with dropped as (delete from online_samples where hour < ${later(hour, -KEPT_MS)})
    insert into online_samples (server_id, hour, players)
    select id, ${hour}, player_count from servers where connected_at is not null and player_count is not null
    for key share
    on conflict (server_id, hour) do update set players = excluded.players where online_samples.players < excluded.players
  `.execute(db);
}

/** Every hour of the last week, oldest first. */
export async function playersOnlineByHour({ db, org, now }: View): Promise<OnlineSample[]> {
  const { rows } = await sql<{ hour: Date; players: number }>`
    select hour, sum(players)::int as players from online_samples join servers on servers.id = server_id
    where org_id = ${org.id} group by hour
  `.execute(db);
  const counted = new Map(rows.map(({ hour, players }) => [hour.getTime(), players]));
  return Array.from({ length: KEPT_MS / HOUR }, (_, index) => {
    const hour = later(startOfHour(now), (index + 1) * HOUR - KEPT_MS);
    return { hour, players: counted.get(hour.getTime()) ?? null };
  });
}
