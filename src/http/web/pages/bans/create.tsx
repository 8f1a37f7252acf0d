import { CLAIMS_FIELD, readClaimsAnswer } from '../../../../bans/ask-claims.ts';
import { askAboutLength } from '../../../../bans/ask-length.ts';
import { askAboutNames } from '../../../../bans/ask-names.ts';
import { banCautions } from '../../../../bans/cautions.ts';
import { type BanResult, createBans } from '../../../../bans/create.ts';
import { identifierOf } from '../../../../bans/queries.ts';
import { outcomeText } from '../../../../bans/sanctions/wording.ts';
import { listTemplates } from '../../../../bans/templates.ts';
import type { Ban } from '../../../../db/tables.ts';
import { parseIdentifier } from '../../../../identifiers/parse.ts';
import { Question } from '../../../../platform/errors.ts';
import { lines } from '../../../../platform/markdown.ts';
import { listOf, plural, utcMinute } from '../../../../platform/text.ts';
import { lookUpId } from '../../../../players/queries.ts';
import { unknownNames } from '../../../../players/suggest.ts';
import { Card } from '../../kit/blocks.tsx';
import { Checkbox, Field, Form } from '../../kit/form.tsx';
import { MoreFields } from '../../kit/more.tsx';
import { defineForm, definePage, type Redirect, type Visit } from '../../route.ts';
import { askInstead } from '../common/asking.ts';
import { playerPath } from '../common/people.ts';
import { ScopeField, scopesOf } from '../common/scope.tsx';
import { banPath, LENGTHS } from './parts.tsx';
import { selectionPath } from './selection.tsx';

const PATH = '/app/bans/new';

const page = definePage(PATH, 'moderator', async (visit) => {
  const { app, actor, query } = visit;
  const reasons = (await listTemplates(app, actor)).map(({ reason }) => reason);
  const parsed = parseIdentifier(query('player') ?? '');
  const known = parsed.ok ? await lookUpId(app.db, actor.orgId, parsed.identifier) : undefined;
  const body = (
    <Card>
      <Form action={PATH} submit="Ban" tone="danger">
        <Field
          name="player"
          label="Player"
          value={query('player')}
          hint="A name, any id or an IP range. Or several, with commas."
          required
        />
        <Field name="reason" label="Reason" hint="The player sees this." suggestions={reasons} required />
        <Field
          name="duration"
          label="Length"
          hint="Such as 12h or 7d. Permanent if empty, unless the reason is a template."
          suggestions={LENGTHS}
        />
        <MoreFields summary="Where, note and more" names={['scope', 'note', 'shadow', 'discord']}>
          <ScopeField scopes={await scopesOf(visit)} />
          <Field name="note" label="Note" hint="For staff only." rows={2} />
          <Checkbox
            name="shadow"
            label="Shadow ban"
            hint="No kick and no message. They only lose whitelist and admin rights."
          />
          <Checkbox
            name="discord"
            label="Ban from Discord too"
            hint="The player must be given by their Discord id."
          />
        </MoreFields>
      </Form>
    </Card>
  );
  return {
    title: `Ban ${known?.name || 'a player'}`,
    back: { label: 'Bans', href: '/app/bans' },
    narrow: true,
    body,
  };
});

const create = defineForm(PATH, 'moderator', async (visit, form) => {
  const { app, actor } = visit;
  const claims = readClaimsAnswer(form.optional(CLAIMS_FIELD));
  const input = {
    player: form.text('player'),
    reason: form.text('reason'),
    duration: form.optional('duration'),
    scope: form.optional('scope'),
    note: form.optional('note'),
    shadow: form.flag('shadow'),
    discord: form.flag('discord') || undefined,
    replace: form.integer('replace'),
  };
  await askAboutLength(app, actor, input);
  const result = await createBans(app, actor, {
    ...input,
    claims,
    confirmed: form.confirmed,
    mayWarn: true,
  }).catch(askInstead((refused) => askAboutNames(app, actor, input.player, refused)));
  const { created, existing, sanctions } = result;
  if (existing[0] && created.length + existing.length + sanctions.length === 1)
    throw offerToReplace(existing[0]);
  return { to: pageOf(result), ...(await noticeOf(visit, result)) };
});

/** Where the result can be followed. */
function pageOf({ created, existing, sanctions: [sanction] }: BanResult): string {
  const [ban, ...others] = [...created, ...existing];
  if (ban) return others.length > 0 ? selectionPath([ban, ...others]) : banPath(ban);
  return sanction ? playerPath(identifierOf(sanction)) : '/app/bans';
}

function offerToReplace({ number, reason, expiresAt }: Ban): Question {
  const length = expiresAt ? `until ${utcMinute(expiresAt)}` : 'permanently';
  return new Question(
    'replace',
    `They are already banned ${length}, by ban #${number}: ${reason}\n\nIf you replace it with the one that you typed, it stays in the history.`,
    [{ label: 'Confirm: replace it', value: String(number) }],
  );
}

async function noticeOf(
  { app, actor }: Visit,
  { created, existing, replaced, sanctions, step }: BanResult,
): Promise<Redirect> {
  const byName = created.filter((ban) => ban.identifierType === 'name').map((ban) => ban.identifierValue);
  const unknown = await unknownNames(app, actor, byName);
  const cautions = await banCautions(app, actor, created);
  const notice = lines(
    created.length > 0 && `Banned ${plural(created.length, 'player')}.`,
    sanctions.map(
      (each) =>
        `In place of a ban, ${each.playerName ?? each.identifierValue} got a ${each.kind === 'kick' ? 'kick' : 'warning'}. ${outcomeText(each)}.`,
    ),
    existing.length > 0 && `${plural(existing.length, 'was', 'were')} banned already.`,
    replaced.map(({ number }) => `It replaces #${number}, which stays in the history.`),
    step && `The template chose ${step.length}, after ${plural(step.earlierBans, 'earlier ban')}.`,
    step?.fault,
    unknown.length > 0 && `No player is known as ${listOf(unknown)}. A name ban needs the whole name.`,
    cautions.map(({ servers, text }) => `${listOf(servers, 3)}: ${text}`),
  );
  return { notice, warning: created.length === 0 || unknown.length > 0 || step?.fault !== undefined };
}

export const createRoutes = [page, create];
