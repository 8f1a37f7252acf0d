import { sql } from 'kysely';
import { system } from '../../access/actor.ts';
import { change, type View, view } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { oneOf } from '../../db/sql.ts';
import type { Ban, Row } from '../../db/tables.ts';
import { conflict, notFound } from '../../platform/errors.ts';
import { utcMinute } from '../../platform/text.ts';
import { idsOfAccounts, lookUpId } from '../../players/queries.ts';
import { madeBy, type Obstacle, obstacleTo } from '../appeals/appellant.ts';
import { fileAppeal } from '../appeals/submit.ts';
import { bansHitting, bansOfHits } from '../queries.ts';
import { redacted } from './redact.ts';

/** Someone whom Steam has vouched for. They need not be in Discord. */
export interface SteamPlayer {
  orgId: string;
  steamId: string;
}

export interface OwnBan extends Pick<Ban, 'number' | 'bannedAt' | 'expiresAt' | 'scope'> {
  /** Null when the ban is on a member who only claimed this account, as its reason is about them. */
  reason: string | null;
  obstacle: Obstacle | undefined;
}

export type OwnAppeal = Pick<
  Row<'appeals'>,
  'text' | 'status' | 'createdAt' | 'decidedAt' | 'decisionReason'
> &
  Pick<Ban, 'number'>;

const APPEALS_SHOWN = 20;

/** All that the player may know: their active bans, and their appeals with staff's answers. Newest first. */
export async function showOwnBans(
  app: App,
  { orgId, steamId }: SteamPlayer,
): Promise<{ bans: OwnBan[]; appeals: OwnAppeal[] }> {
  const seen = await view(app, system(orgId), 'member');
  const appellant = { discordId: null, steamId };
  const found = await bansOnAccount(seen, steamId);
  const ownIds = found.filter(({ throughClaim }) => !throughClaim).map(({ id }) => id);
  const reasons = await seen.db
    .selectFrom('orgBans')
    .select(['id', redacted('reason').as('reason')])
    .where(oneOf('id', ownIds))
    .execute();
  const bans: OwnBan[] = [];
  for (const { id, number, bannedAt, expiresAt, scope } of found) {
    const reason = reasons.find((row) => row.id === id)?.reason ?? null;
    bans.push({
      number,
      bannedAt,
      expiresAt,
      scope,
      reason,
      obstacle: await obstacleTo(seen, { id }, appellant),
    });
  }
  const appeals = await seen.db
    .selectFrom('appeals')
    .innerJoin('orgBans', 'orgBans.id', 'banId')
    .select(['number', 'text', 'appeals.status', 'createdAt', 'decidedAt'])
    .select(sql<string | null>`${redacted('decisionReason')}`.as('decisionReason'))
    .where('appeals.orgId', '=', orgId)
    .where('shadow', '=', false)
    .where(madeBy(orgId, appellant))
    .orderBy('createdAt', 'desc')
    .limit(APPEALS_SHOWN)
    .execute();
  return { bans, appeals };
}

export function appealOwnBan(
  app: App,
  { orgId, steamId }: SteamPlayer,
  input: { number: number | undefined; text: string },
): Promise<Pick<Ban, 'number'>> {
  return change(app, system(orgId), 'member', async (tx) => {
    if (!tx.org.active) throw conflict('This community is paused, and takes no appeals. Try again later.');
    const appellant = { discordId: null, steamId };
    const ban = (await bansOnAccount(tx, steamId)).find(({ number }) => number === input.number);
    if (!ban) throw notFound('That ban has ended, or is not yours.');
    const obstacle = await obstacleTo(tx, ban, appellant);
    if (obstacle?.kind === 'pending') throw conflict('Your appeal is already waiting for staff to decide.');
    if (obstacle) throw conflict(`You can appeal again from ${utcMinute(obstacle.until)}.`);
    await fileAppeal(tx, ban, appellant, input.text);
    return { number: ban.number };
  });
}

/** The bans that keep out the Steam id, or an id that was seen with it in game. */
async function bansOnAccount(
  { db, org, now }: View,
  steamId: string,
): Promise<(Ban & { throughClaim: boolean })[]> {
  const id = { type: 'steam_id', value: steamId } as const;
  const account = await lookUpId(db, org.id, id);
  const ids = account ? await idsOfAccounts(db, org.id, [account.accountId]) : [id];
  const hits = await bansHitting(db, org.id, ids);
  return bansOfHits(hits)
    .filter(({ shadow, expiresAt }) => !shadow && !(expiresAt && expiresAt <= now))
    .map((ban) => ({ ...ban, throughClaim: hits.every((hit) => hit.ban.id !== ban.id || hit.throughClaim) }));
}
