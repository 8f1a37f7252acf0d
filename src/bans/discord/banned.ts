import { sql } from 'kysely';
import { system } from '../../access/actor.ts';
import { authorityOf } from '../../access/authority.ts';
import { BRAKE_LIMIT } from '../../access/brake.ts';
import { type Change, change } from '../../access/change.ts';
import type { Button } from '../../access/outbox/message.ts';
import { postAlert, postLog } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import type { Ban } from '../../db/tables.ts';
import { formatIdentifier } from '../../identifiers/parse.ts';
import { DAY, later, MINUTE } from '../../platform/clock.ts';
import { lines, plain, quote, userMention } from '../../platform/markdown.ts';
import { shorten, storable } from '../../platform/text.ts';
import { withAnswer } from '../ask-claims.ts';
import { DOUBT_WORDING, doubtfulClaims, idList } from '../claims.ts';
import { expireIfDue } from '../end.ts';
import { publishBans } from '../entries.ts';
import { insertBans, type NewBan } from '../insert.ts';
import { NOTE_LENGTH } from '../limits.ts';
import { bansHitting, bansOfHits } from '../queries.ts';
import { auditBan } from '../record.ts';
import { banLength, banReach, openBanButton } from '../wording.ts';
import { whatTheyStillHold } from './holdings.ts';
import { type DiscordBan, userHash } from './seen.ts';

/** The player reads a ban's reason. Discord's is written for staff, so it goes in the note. */
const MIRROR_REASON = 'Banned from the Discord server';

/** Acts on a ban that somebody made in Discord itself, once however often it is reported. */
export function recordDiscordBan(app: App, orgId: string, found: DiscordBan): Promise<void> {
  return change(app, system(orgId), 'moderator', async (tx) => {
    const { db, org } = tx;
    const key = { orgId, userHash: userHash(orgId, found.userId) };
    const isNew = await db
      .insertInto('seenDiscordBans')
      .values(key)
      .onConflict((row) => row.doNothing())
      .returning('userHash')
      .executeTakeFirst();
    if (!isNew || org.discordBans === 'off') return;

    const { userId, reason } = found;
    const existing = await banOnMember(tx, userId);
    const obstacle = org.discordBans === 'mirror' && !existing && (await whyNotMirror(tx, userId));
    const ban = org.discordBans === 'mirror' && !existing && !obstacle ? await mirror(tx, found) : undefined;
    if (ban)
      await db
        .updateTable('seenDiscordBans')
        .set({ banId: ban.id })
        .where((eb) => eb.and(key))
        .execute();
    else if (existing) await tellOfExisting(tx, found, existing);
    else await ask(tx, found, obstacle);
    await tx.audit({
      action: 'discord_ban_seen',
      resourceType: 'player',
      resourceId: userId,
      subjects: [userId],
      details: { reason, mirroredAs: ban?.number },
    });
  });
}

/** Their active ban that has no scope. They can have only one. */
async function banOnMember(tx: Change, userId: string): Promise<Ban | undefined> {
  const hits = await bansHitting(tx.db, tx.org.id, [{ type: 'discord_id', value: userId }]);
  const ban = bansOfHits(hits).find(({ scope }) => scope === null);
  return ban && !(await expireIfDue(tx, ban)) ? ban : undefined;
}

/** Whoever banned in Discord may have no level here, so a mirrored ban gets the guards of the lowest. */
async function whyNotMirror(tx: Change, userId: string): Promise<string | false> {
  if (!tx.org.active) return 'this community is paused';
  if (await isOrWasJustStaff(tx, userId)) return 'they are staff here, or were until now';
  const mirrored = await countThisMinute(tx, sql`jsonb_exists(details, 'mirroredAs')`);
  return mirrored >= BRAKE_LIMIT && `that would pass ${BRAKE_LIMIT} bans in a minute`;
}

/** The Discord ban also ends their level, and that may have been recorded first. */
async function isOrWasJustStaff({ db, org, now }: Change, userId: string): Promise<boolean> {
  if ((await authorityOf(db, org, userId)).rank !== 'member') return true;
  const since = later(now, -DAY);
  const { rows } = await sql`
    select from players where org_id = ${org.id} and discord_id = ${userId} and lost_staff_role_at > ${since}
    union all
    select from audit where org_id = ${org.id} and resource_id = ${userId} and action = 'staff_removed'
      and jsonb_exists(details, 'left') and created_at > ${since}
  `.execute(db);
  return rows.length > 0;
}

async function countThisMinute({ db, org, now }: Change, only = sql`true`): Promise<number> {
  const { rows } = await sql`
    select from audit where org_id = ${org.id} and action = 'discord_ban_seen'
      and created_at > ${later(now, -MINUTE)} and ${only} limit ${BRAKE_LIMIT}
  `.execute(db);
  return rows.length;
}

/** It sends no DM, since none reaches someone who is out of the guild. */
async function mirror(tx: Change, found: DiscordBan): Promise<Ban | undefined> {
  const { userId, reason } = found;
  const planned: NewBan = {
    identifierType: 'discord_id',
    identifierValue: userId,
    reason: MIRROR_REASON,
    note: reason && shorten(storable(`Reason in Discord: ${reason}`), NOTE_LENGTH),
    expiresAt: null,
  };
  // A second Discord account can claim a stranger's id and be banned a moment later, so staff decide each doubt.
  const doubtful = await doubtfulClaims(tx, [userId]);
  const [ban] = await publishBans(tx, (await insertBans(tx, withAnswer([planned], doubtful, undefined))).ids);
  if (!ban) return undefined;
  await auditBan(tx, 'ban_created', ban, { reason: ban.reason, expiresAt: null, mirrored: true });
  const leftOut = doubtful.slice(0, 4);
  await postLog(tx, {
    text: lines(
      `🔨 ${userMention(userId)} was banned in Discord, so is banned everywhere until Discord's ban is lifted (#${ban.number}).`,
      quotedReason(found),
      leftOut.map(
        ({ ids, doubt }) =>
          `⚠️ It leaves out ${plain(idList(ids))}, which they only claimed: ${DOUBT_WORDING[doubt]}. If it is theirs, ban it too.`,
      ),
    ),
    buttons: [
      openBanButton(ban),
      ...leftOut.flatMap(({ ids: [id] }) => (id ? banButton(`Ban ${formatIdentifier(id)}`, id.value) : [])),
    ],
  });
  return ban;
}

async function tellOfExisting(tx: Change, found: DiscordBan, ban: Ban): Promise<void> {
  if (ban.guildBan) return;
  await postLog(tx, {
    text: lines(
      `🚪 ${userMention(found.userId)} was banned in Discord. ${ban.shadow ? 'Shadow ban' : 'Ban'} #${ban.number} is on them already, ${banReach(ban)}, ${banLength(ban)}, and stays as it is.`,
      quotedReason(found),
    ),
    buttons: [openBanButton(ban)],
  });
}

async function ask(tx: Change, found: DiscordBan, obstacle: string | false): Promise<void> {
  const held = await whatTheyStillHold(tx, found.userId);
  // After a raid, hundreds who hold nothing would bury the few who do. The audit has them all.
  if (held.length === 0 && (await countThisMinute(tx)) >= BRAKE_LIMIT) return;
  await (held.length > 0 ? postAlert : postLog)(tx, {
    text: lines(
      `🚪 ${userMention(found.userId)} was banned in Discord, but not from the game servers.`,
      quotedReason(found),
      obstacle && `It was not mirrored, because ${obstacle}.`,
      held.length > 0 ? ['They still hold:', ...held] : 'They have no linked account, and are in no group.',
    ),
    buttons: [banButton('Ban everywhere', userMention(found.userId))],
  });
}

const quotedReason = ({ reason }: DiscordBan): string | undefined =>
  reason?.trim() ? quote(shorten(reason, 300)) : undefined;

const banButton = (label: string, player: string): Button => ({
  label: shorten(label, 80),
  action: 'ban-everywhere',
  args: [player],
  style: 'danger',
});
