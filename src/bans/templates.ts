import type { Actor } from '../access/actor.ts';
import { change, type View, view, viewBeforeChange } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { oneOf, sameName } from '../db/sql.ts';
import type { SanctionKind } from '../db/tables/moderation.ts';
import type { Ban, Row } from '../db/tables.ts';
import type { Identifier } from '../identifiers/parse.ts';
import { monthsOrMinutes, spellM } from '../platform/duration.ts';
import { notFound, Question } from '../platform/errors.ts';
import { oneLine, requireText } from '../platform/text.ts';
import { ladderFault, lengthsOf, mayBeMonths, readLadder, sanctionOf } from './ladder.ts';
import { recordOf } from './queries.ts';
import { countSanctions } from './sanctions/queries.ts';

export type Template = Row<'templates'>;

/** Autocomplete can offer no more. */
const TEMPLATE_LENGTH = 100;

export interface LadderStep {
  /** The template's name. */
  template: string;
  /** As the ladder has it. */
  length: string;
  /** The stored step, when its `m` may mean months and was read as minutes because nobody could be asked. */
  doubtful: string | undefined;
  /** Set when the step is a kick or a warning, and not a ban. */
  sanction: SanctionKind | undefined;
  earlierBans: number;
  /** The kicks and warnings that counted. */
  earlierSanctions: number;
  /** What is wrong with the ladder, if anything. */
  fault: string | undefined;
}

/** Makes the template, or gives it a new ladder. */
export function saveTemplate(
  app: App,
  actor: Actor,
  input: { reason: string; ladder: string; confirmed?: boolean | undefined },
): Promise<Template> {
  return change(app, actor, 'manager', async ({ db, org, now, audit }) => {
    const reason = requireText('reason', oneLine(input.reason), TEMPLATE_LENGTH);
    const ladder = readLadder(input.ladder, now, input.confirmed);
    await db.deleteFrom('templates').where('orgId', '=', org.id).where(sameName('reason', reason)).execute();
    const template = await db
      .insertInto('templates')
      .values({ orgId: org.id, reason, ladder })
      .returningAll()
      .executeTakeFirstOrThrow();
    await audit({
      action: 'template_saved',
      resourceType: 'template',
      resourceId: template.id,
      details: { reason, ladder },
    });
    return template;
  });
}

export function deleteTemplate(app: App, actor: Actor, input: { reason: string }): Promise<Template> {
  return change(app, actor, 'manager', async (tx) => {
    const template = await findTemplate(tx, input.reason);
    if (!template) throw notFound(`There is no template "${input.reason}". /template list shows them all.`);
    await tx.db.deleteFrom('templates').where('id', '=', template.id).execute();
    await tx.audit({
      action: 'template_deleted',
      resourceType: 'template',
      resourceId: template.id,
      details: { reason: template.reason },
    });
    return template;
  });
}

export async function listTemplates(app: App, actor: Actor): Promise<Template[]> {
  const { db, org } = await view(app, actor, 'viewer');
  return db.selectFrom('templates').selectAll().where('orgId', '=', org.id).orderBy('reason').execute();
}

/** For someone who is about to ban. */
export async function hasTemplate(app: App, actor: Actor, reason: string): Promise<boolean> {
  return (await templateOfReason(await viewBeforeChange(app, actor, 'moderator'), reason)) !== undefined;
}

/**
 * The step that the reason's template gives this player, if it has one. Each earlier ban is a step up, unless it was
 * replaced, a mistake, overturned on appeal, or another community's. Kicks and warnings climb only past the ladder's
 * own `warn` and `kick` steps. Without `mayWarn`, the ladder is read as if it had none of those.
 */
export async function ladderStep(
  seen: View,
  reason: string,
  identifier: Identifier,
  { beingReplaced, mayWarn }: { beingReplaced: Ban | undefined; mayWarn: boolean },
): Promise<LadderStep | undefined> {
  const template = await templateOfReason(seen, reason);
  if (!template) return undefined;
  const bans = (await recordOf(seen.db, seen.org.id, identifier)).filter(
    (ban) => !ban.replaced && !ban.mistake && !ban.feedId && ban.id !== beingReplaced?.id,
  );
  const overturned = await seen.db
    .selectFrom('appeals')
    .select('banId')
    .where(
      oneOf(
        'banId',
        bans.map(({ id }) => id),
      ),
    )
    .where('status', '=', 'approved')
    .execute();
  const earlierBans = bans.length - overturned.length;
  const lengths = lengthsOf(template.ladder);
  const ladder = mayWarn ? template.ladder : lengths;
  const lead = ladder.length - lengths.length;
  const earlierSanctions =
    lead > 0 ? Math.min(lead, await countSanctions(seen, identifier, template.reason)) : 0;
  const at = Math.min(earlierSanctions + earlierBans, ladder.length - 1);
  const step = ladder[at];
  if (step === undefined) return undefined;
  const doubted = at >= lead && mayBeMonths(lengths, at - lead);
  // A program cannot be asked, and gets the shorter reading.
  if (doubted && seen.actor.source !== 'rest') {
    const { message, readings } = monthsOrMinutes(step, 'duration');
    const advice = 'A manager can settle it for good with /template set.';
    throw new Question(
      'duration',
      `The template "${template.reason}" gives ${step} this time. ${message} ${advice}`,
      readings,
    );
  }
  return {
    template: template.reason,
    length: doubted ? spellM(step, 'min') : step,
    doubtful: doubted ? step : undefined,
    sanction: sanctionOf(step),
    earlierBans,
    earlierSanctions,
    fault: ladderFault(template.ladder),
  };
}

/** The template that a ban's reason names. A phone may have added a full stop. */
async function templateOfReason(seen: View, reason: string): Promise<Template | undefined> {
  const name = reason.trimEnd();
  const exact = await findTemplate(seen, name);
  return exact ?? (name.endsWith('.') ? findTemplate(seen, name.slice(0, -1)) : undefined);
}

function findTemplate({ db, org }: View, reason: string): Promise<Template | undefined> {
  return db
    .selectFrom('templates')
    .selectAll()
    .where('orgId', '=', org.id)
    .where(sameName('reason', reason))
    .executeTakeFirst();
}
