import type { Child } from 'hono/jsx';
import { CLAIMS_FIELD, readClaimsAnswer } from '../../../../bans/ask-claims.ts';
import { kickPlayer, warnPlayer } from '../../../../bans/sanctions/issue.ts';
import { ordersIn, orderText, outcomeText } from '../../../../bans/sanctions/wording.ts';
import { listTemplates } from '../../../../bans/templates.ts';
import { addWatch, removeWatch } from '../../../../bans/watchlist/manage.ts';
import { formatIdentifier } from '../../../../identifiers/parse.ts';
import { getPlayer } from '../../../../linking/profile.ts';
import { askAboutFewM } from '../../../../platform/duration.ts';
import { lines } from '../../../../platform/markdown.ts';
import { listOf } from '../../../../platform/text.ts';
import { Card } from '../../kit/blocks.tsx';
import { Field, Form } from '../../kit/form.tsx';
import { defineForm, definePage, type Route, type Screen, type Visit } from '../../route.ts';
import { LENGTHS } from '../bans/parts.tsx';
import { playerPath } from '../common/people.ts';
import { nameOfNamed } from './parts.tsx';

const PATH = '/app/players/:player';

async function deedScreen(
  { app, actor, url, param }: Visit,
  verb: string,
  lead: string,
  fields: Child,
): Promise<Screen> {
  const { player, named } = await getPlayer(app, actor, { player: param('player') });
  const name = player ? nameOfNamed(player, named) : formatIdentifier(named);
  const body = (
    <Card>
      <Form action={url.pathname} submit={verb}>
        {fields}
      </Form>
    </Card>
  );
  return {
    title: `${verb} ${name}`,
    lead,
    back: { label: 'Their profile', href: playerPath(named) },
    narrow: true,
    body,
  };
}

function sanctionRoutes(verb: 'Kick' | 'Warn', lead: string, issue: typeof kickPlayer): Route[] {
  const path = `${PATH}/${verb.toLowerCase()}`;
  const page = definePage(path, 'moderator', async (visit) => {
    const reasons = (await listTemplates(visit.app, visit.actor)).map(({ reason }) => reason);
    const field = (
      <Field name="reason" label="Reason" hint="The player sees this." suggestions={reasons} required />
    );
    return deedScreen(visit, verb, lead, field);
  });
  const submit = defineForm(path, 'moderator', async ({ app, actor, param }, form) => {
    const claims = readClaimsAnswer(form.optional(CLAIMS_FIELD));
    const sanction = await issue(app, actor, {
      player: param('player'),
      reason: form.text('reason'),
      claims,
    });
    const troubled = sanction.orders.filter(({ state }) => state !== 'done' && state !== 'absent');
    const notice = lines(
      `${verb === 'Warn' ? 'The warning is in their history. ' : ''}${outcomeText(sanction)}.`,
      troubled.map((order) => `${order.serverName}: ${orderText(sanction.kind, order)}`),
      sanction.leftOut.length > 0 &&
        `Left out ${listOf(sanction.leftOut.map(formatIdentifier))}, which they only claimed.`,
    );
    return { to: playerPath(param('player')), notice, warning: ordersIn(sanction, 'done').length === 0 };
  });
  return [page, submit];
}

const watchPage = definePage(`${PATH}/watch`, 'moderator', (visit) =>
  deedScreen(visit, 'Watch', 'The log channel is told when they join. They cannot see it.', [
    <Field name="note" label="Note" hint="For staff: what to look out for." rows={2} />,
    <Field name="duration" label="Length" hint="Until you remove it, if empty." suggestions={LENGTHS} />,
  ]),
);

const watch = defineForm(`${PATH}/watch`, 'moderator', async ({ app, actor, param }, form) => {
  const input = { player: param('player'), note: form.optional('note'), duration: form.optional('duration') };
  askAboutFewM(input.duration);
  const { hasLogChannel, hasGameId, isStaff } = await addWatch(app, actor, input);
  const notice = lines(
    'They are on the watchlist.',
    !hasLogChannel && 'There is no log channel to tell when they join. /setup chooses one.',
    !hasGameId && 'They have linked no game account yet. Watch their game id too, if you know it.',
    isStaff && 'They are staff, and may read the log channel.',
  );
  return { to: playerPath(input.player), notice, warning: !hasLogChannel || !hasGameId || isStaff };
});

const unwatch = defineForm(`${PATH}/unwatch`, 'moderator', async ({ app, actor, param }) => {
  await removeWatch(app, actor, { player: param('player') });
  return { notice: 'They are off the watchlist.' };
});

export const deedRoutes = [
  ...sanctionRoutes('Kick', 'It puts them off whichever server they are on. They can come back.', kickPlayer),
  ...sanctionRoutes('Warn', 'It is shown in game and sent by DM, and stays in their history.', warnPlayer),
  watchPage,
  watch,
  unwatch,
];
