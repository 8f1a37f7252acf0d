import type { Actor } from '../access/actor.ts';
import { type View, view } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { oneOf } from '../db/sql.ts';
import type { Ban } from '../db/tables.ts';
import { conflict, invalid, notFound, requireConfirmation } from '../platform/errors.ts';
import { plural } from '../platform/text.ts';
import { type BanDetail, describeBans } from './detail.ts';
import { applyEdit } from './edit.ts';
import { changeWithBrake } from './guards.ts';
import { liftFound, type UnbanResult } from './lift.ts';
import { bullets, previewNames, userIdsAmong } from './player-list.ts';
import { identifierOf } from './queries.ts';

// Bans that staff picked by number. A change to them is made whole or not at all.

const MOST_SELECTED = 100;

export interface Selection {
  /** As typed. */
  numbers: readonly string[];
  confirmed?: boolean;
}

export async function getSelection(app: App, actor: Actor, selection: Selection): Promise<BanDetail[]> {
  const seen = await view(app, actor, 'viewer');
  return describeBans(seen, await selected(seen, selection));
}

export function liftSelection(
  app: App,
  actor: Actor,
  input: Selection & { reason?: string | undefined; mistake?: boolean },
): Promise<UnbanResult> {
  return changeWithBrake(app, actor, async (tx, brake) => {
    const bans = await activeAmong(tx, input);
    await brake(bans.length);
    await confirm(tx, input, bans, `This lifts ${plural(bans.length, 'ban')}:`);
    return liftFound(tx, bans, input);
  });
}

export function editSelection(
  app: App,
  actor: Actor,
  input: Selection & { reason?: string | undefined; duration?: string | undefined },
): Promise<Ban[]> {
  return changeWithBrake(app, actor, async (tx, brake) => {
    const { reason, duration } = input;
    if (!reason && !duration) throw invalid('reason', 'Type a new reason, a new length, or both.');
    const bans = await activeAmong(tx, input);
    const edited: Ban[] = [];
    for (const ban of bans)
      edited.push(await applyEdit(tx, brake, ban, { reason, duration }, 'Your ban was changed.'));
    // Asking last undoes the edits, and means that any fault in them has been found before the question.
    const terms = [reason && `the reason "${reason}"`, duration && `the length ${duration}`].filter(Boolean);
    await confirm(tx, input, bans, `This gives ${plural(bans.length, 'ban')} ${terms.join(' and ')}:`);
    return edited;
  });
}

async function selected({ db, org }: View, { numbers }: Selection): Promise<Ban[]> {
  const wanted = [...new Set(numbers)];
  if (wanted.length === 0 || wanted.length > MOST_SELECTED)
    throw invalid('ban', `Select from 1 to ${MOST_SELECTED} bans in the list.`);
  const bans = await db
    .selectFrom('orgBans')
    .selectAll()
    .where('orgId', '=', org.id)
    .where(oneOf('number', wanted.filter((number) => /^\d{1,9}$/.test(number)).map(Number)))
    .orderBy('number', 'desc')
    .execute();
  if (bans.length < wanted.length) throw notFound('There is no ban with that number in this community.');
  return bans;
}

async function activeAmong(seen: View, selection: Selection): Promise<Ban[]> {
  const bans = await selected(seen, selection);
  const active = bans.filter(({ status }) => status === 'active');
  if (active.length > 0) return active;
  throw conflict(`${bans.length === 1 ? 'That ban has' : 'Those bans have'} ended already.`);
}

async function confirm(seen: View, { confirmed }: Selection, bans: Ban[], lead: string): Promise<void> {
  const subjects = bans.map(identifierOf);
  const nameOf = await previewNames(seen, subjects);
  const list = bullets(bans.map((ban) => `#${ban.number} on ${nameOf(identifierOf(ban))}`));
  requireConfirmation(confirmed, [lead, ...list].join('\n'), userIdsAmong(subjects));
}
