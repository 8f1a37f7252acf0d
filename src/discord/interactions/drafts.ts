import type { MemberActor } from '../../access/actor.ts';
import type { App } from '../../db/app.ts';
import { isUuid, json } from '../../db/sql.ts';
import { DAY, later } from '../../platform/clock.ts';
import { forbidden, notFound } from '../../platform/errors.ts';
import type { Call } from './call.ts';

/** What a draft keeps of a question, since a button's id is too short for the values. */
export interface Asked {
  field: string;
  values: string[];
}

/** A call that a button or modal will run again. A custom id is too short to hold one. */
export interface Draft {
  call: Call;
  /** What was typed into its modal: to run with after a confirmation, or to show again after a mistake. */
  form?: Record<string, string> | undefined;
  /** The question that its buttons answer. */
  asked?: Asked | undefined;
  /** The answers to earlier questions, by field, and the digests of what its modal was filled in with. */
  picked?: Record<string, string> | undefined;
}

export async function saveDraft(app: App, actor: MemberActor, draft: Draft): Promise<string> {
  const { password: _secret, ...kept } = draft.form ?? {};
  const { id } = await app.db
    .insertInto('drafts')
    .values({
      orgId: actor.orgId,
      userId: actor.id,
      call: json({ ...draft, form: draft.form && kept }),
      expiresAt: later(app.clock.now(), DAY),
    })
    .returning('id')
    .executeTakeFirstOrThrow();
  return id;
}

/** With `consume`, a second press finds nothing, even at the same moment. */
export async function loadDraft(
  app: App,
  userId: string,
  id: string,
  consume: boolean,
): Promise<Draft & { orgId: string }> {
  const row = isUuid(id)
    ? await app.db.selectFrom('drafts').selectAll().where('id', '=', id).executeTakeFirst()
    : undefined;
  if (row && row.userId !== userId) throw forbidden('That button is for the person who ran the command.');
  const stillThere =
    row &&
    (!consume || (await app.db.deleteFrom('drafts').where('id', '=', id).returning('id').executeTakeFirst()));
  if (!row || !stillThere || row.expiresAt <= app.clock.now()) {
    throw notFound('That button was used already, or is more than a day old. Run the command again.');
  }
  return { ...(row.call as Draft), orgId: row.orgId };
}

export async function dropOldDrafts(app: App): Promise<void> {
  await app.db.deleteFrom('drafts').where('expiresAt', '<', app.clock.now()).execute();
}
