import type { Actor } from '../access/actor.ts';
import { levelOfCaller } from '../access/authority.ts';
import type { Brake } from '../access/brake.ts';
import type { Change } from '../access/change.ts';
import type { App } from '../db/app.ts';
import type { Ban } from '../db/tables.ts';
import { askAboutFewM, parseNewEnd, requireFuture } from '../platform/duration.ts';
import { conflict, invalid } from '../platform/errors.ts';
import { optionalText, requireText, shorten, storable } from '../platform/text.ts';
import { dropUnseen } from '../platform/unseen.ts';
import { logEditedBan, tellPlayer, type Verdict } from './announce.ts';
import { publishBans } from './entries.ts';
import { changeWithBrake, requireBannable, requireChangeable } from './guards.ts';
import { EVIDENCE_LINKS, LINK_LENGTH, NOTE_LENGTH, REASON_LENGTH } from './limits.ts';
import { findActiveBan, identifierOf } from './queries.ts';
import { byLongest } from './reach.ts';
import { auditBan } from './record.ts';

/** What is left out stays as it is. */
export interface BanEdit {
  reason?: string | undefined;
  /** As typed, counted from now, or with a `+` from its end. */
  duration?: string | undefined;
  expiresAt?: Date | null | undefined;
  note?: string | null | undefined;
  evidence?: string[] | undefined;
}

type Editable = Pick<Ban, 'reason' | 'expiresAt' | 'note' | 'evidence'>;

export function editBan(app: App, actor: Actor, input: BanEdit & { banId: string }): Promise<Ban> {
  return changeWithBrake(app, actor, async (tx, brake) => {
    const ban = await findActiveBan(tx, input.banId);
    return applyEdit(tx, brake, ban, input, 'Your ban was changed.');
  });
}

/** `lead` opens the DM that tells the player, who hears only of what they can see. */
export async function applyEdit(
  tx: Change,
  brake: Brake,
  before: Ban,
  edit: BanEdit,
  lead: string | Verdict,
): Promise<Ban> {
  await requireChangeable(tx, [before]);
  const after: Editable = {
    reason: isRetyped(edit.reason, before.reason)
      ? requireText('reason', edit.reason, REASON_LENGTH)
      : before.reason,
    expiresAt: newEnd(tx, before, edit),
    note: edit.note === undefined ? before.note : optionalText('note', edit.note, NOTE_LENGTH),
    evidence: edit.evidence ? checkEvidence(edit.evidence) : before.evidence,
  };
  const changed = (['reason', 'expiresAt', 'note', 'evidence'] as const).filter(
    (field) => JSON.stringify(after[field]) !== JSON.stringify(before[field]),
  );
  if (changed.length === 0) return before;
  const playerSees = changed.includes('reason') || changed.includes('expiresAt');
  if (playerSees && before.feedId) {
    throw conflict(
      `The feed "${before.feedName}" sets this ban's reason and length. Run /ban to replace it with your own, or /unban to lift it.`,
    );
  }
  if (changed.includes('expiresAt')) await brake(1);
  if (byLongest(after, before) < 0) await requireBannable(tx, identifierOf(before), await levelOfCaller(tx));

  const ban = { ...before, ...after };
  const only = (values: Editable): object =>
    Object.fromEntries(changed.map((field) => [field, values[field]]));
  await tx.db.updateTable('orgBans').set(after).where('id', '=', ban.id).execute();
  await auditBan(tx, 'ban_updated', ban, { ...only(after), before: only(before) });
  if (!playerSees) return ban;

  const [published = ban] = await publishBans(tx, [ban.id]);
  await tellPlayer(tx, ban, lead);
  await logEditedBan(tx, ban, typeof lead === 'object');
  return published;
}

/** A form sends back what it showed, less any unseen marks, and that is no edit. */
function isRetyped(typed: string | undefined, stored: string): typed is string {
  return typed !== undefined && typed !== dropUnseen(stored);
}

function newEnd({ actor, now }: Change, before: Ban, { duration, expiresAt }: BanEdit): Date | null {
  if (expiresAt !== undefined) return expiresAt && requireFuture(expiresAt, now, 'expiresAt');
  if (actor.source !== 'rest') askAboutFewM(duration);
  return duration?.trim() ? parseNewEnd(duration, now, before) : before.expiresAt;
}

function checkEvidence(typed: string[]): string[] {
  const links = [...new Set(typed.map((link) => storable(link).trim()).filter(Boolean))];
  const bad = links.find((link) => !/^https?:\/\/\S+$/.test(link) || link.length > LINK_LENGTH);
  if (bad) {
    throw invalid(
      'evidence',
      `"${shorten(bad, 60)}" is not a link of up to ${LINK_LENGTH} characters. Put other text in the note.`,
    );
  }
  if (links.length > EVIDENCE_LINKS)
    throw invalid('evidence', `A ban keeps up to ${EVIDENCE_LINKS} links. Drop some.`);
  return links;
}
