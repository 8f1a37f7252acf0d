import { endSession, listSessions } from '../../../linking/sessions/manage.ts';
import {
  ENTER_PATH,
  readLink,
  SESSION_MS,
  sessionLengthMs,
  spendLink,
} from '../../../linking/sessions/sign-in.ts';
import { Refusal } from '../../../platform/errors.ts';
import { STATUSES } from '../../api/errors.ts';
import { deviceName, SESSION_COOKIE, writeCookie } from '../browser.ts';
import { CLEARTEXT_WARNING, isCleartext } from '../cleartext.ts';
import { messageScreen } from '../failures.tsx';
import { Badge, Card, Notice } from '../kit/blocks.tsx';
import { ActionButton, Form } from '../kit/form.tsx';
import { Table } from '../kit/table.tsx';
import { Ago } from '../kit/time.tsx';
import { defineForm, definePage, definePublicForm, definePublicPage, type Screen } from '../route.ts';
import { keepRefusal } from './common/asking.ts';

/** Whoever opens their link a second time is most likely signed in already. */
function deadLink({ code, message }: Refusal): Screen {
  const body = (
    <Card>
      <p>{message}</p>
      <a href="/app">Signed in on this browser already? Open the dashboard</a>
    </Card>
  );
  return { title: 'This link does not work', status: STATUSES[code], narrow: true, body };
}

const welcome = definePublicPage(`${ENTER_PATH}/:token`, async ({ app, url, param }) => {
  const link = await readLink(app, param('token')).catch(keepRefusal);
  if (link instanceof Refusal) return deadLink(link);
  const { org, actor } = link;
  const length = (await sessionLengthMs(app)) < SESSION_MS ? 'half an hour' : 'a week';
  const body = (
    <Card>
      <p>
        This signs you in as <strong>{actor.username}</strong> on this browser, for {length}. If that is not
        you, close this page.
      </p>
      {isCleartext(app.settings.publicUrl ?? url.href) && <Notice tone="warn">{CLEARTEXT_WARNING}</Notice>}
      <Form action={url.pathname} submit="Sign in" />
    </Card>
  );
  return { title: 'Open the dashboard', community: org.name, narrow: true, body };
});

const signIn = definePublicForm(`${ENTER_PATH}/:token`, async ({ app, c, param }) => {
  writeCookie(app, c, SESSION_COOKIE, await spendLink(app, param('token'), deviceName(c)), SESSION_MS);
  return { to: '/app' };
});

const list = definePage('/app/sessions', 'member', async ({ app, actor, session: own }) => ({
  title: 'Sessions',
  lead: 'The browsers that are signed in. End any that is lost, or that you do not know.',
  actions: <ActionButton action="/app/sign-out" label="Sign out" />,
  body: (
    <Card>
      <Table
        rows={await listSessions(app, actor)}
        empty={null}
        columns={[
          { label: 'Member', kind: 'title', cell: ({ username }) => username },
          { label: 'Browser', cell: ({ device }) => device },
          { label: 'Last used', cell: ({ lastUsedAt }) => <Ago at={lastUsedAt} /> },
          { label: 'Ends', cell: ({ expiresAt }) => <Ago at={expiresAt} /> },
          {
            label: 'Actions',
            kind: 'actions',
            cell: ({ id }) =>
              id === own.id ? (
                <Badge tone="info">This browser</Badge>
              ) : (
                <ActionButton action={`/app/sessions/${id}/end`} label="End" />
              ),
          },
        ]}
      />
    </Card>
  ),
}));

const end = defineForm('/app/sessions/:sessionId/end', 'member', async ({ app, actor, param }) => {
  const { username } = await endSession(app, actor, param('sessionId'));
  return { to: '/app/sessions', notice: `Ended a session of ${username}.` };
});

const signOut = defineForm('/app/sign-out', 'member', async ({ app, c, actor, session }) => {
  await endSession(app, actor, session.id);
  writeCookie(app, c, SESSION_COOKIE, '', 0);
  return { to: '/app/signed-out' };
});

const signedOut = definePublicPage('/app/signed-out', async () =>
  messageScreen('You are signed out', 'To come back, run /dashboard in Discord.'),
);

export const sessionRoutes = [welcome, signIn, list, end, signOut, signedOut];
