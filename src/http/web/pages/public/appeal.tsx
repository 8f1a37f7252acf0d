import { APPEAL_LENGTH } from '../../../../bans/appeals/submit.ts';
import { appealPath, communityOfCode, findCommunity, SHORT_PATH } from '../../../../bans/public/community.ts';
import { appealOwnBan, type OwnAppeal, type OwnBan, showOwnBans } from '../../../../bans/public/own-bans.ts';
import type { Org } from '../../../../db/tables.ts';
import { forbidden } from '../../../../platform/errors.ts';
import { Badge, Card, Empty, Facts, Notice, Prose, type Tone } from '../../kit/blocks.tsx';
import { ActionButton, Field, Form } from '../../kit/form.tsx';
import { Ago, Time } from '../../kit/time.tsx';
import { definePublicForm, definePublicPage } from '../../route.ts';
import { signedInPlayer, steamSessionRoutes } from './steam-session.ts';

const OUTCOMES: Record<OwnAppeal['status'], [Tone, label: string]> = {
  pending: ['info', 'Waiting for staff'],
  approved: ['good', 'Approved'],
  reduced: ['warn', 'Reduced'],
  rejected: ['bad', 'Rejected'],
  closed: ['plain', 'Closed, as the ban is over for you'],
};

function SignIn({ org }: { org: Org }) {
  return (
    <Card>
      <p>Sign in with the Steam account that you play on, to see your bans and ask staff to lift one.</p>
      <div class="buttons">
        <a class="button primary" href={`${appealPath(org)}/steam`}>
          Sign in with Steam
        </a>
      </div>
      <small>
        Steam tells us your Steam ID and nothing else. If you do not play on Steam, use /appeal in the
        community's Discord server.
      </small>
    </Card>
  );
}

function AppealForm({ org, ban: { number, obstacle } }: { org: Org; ban: OwnBan }) {
  if (obstacle?.kind === 'pending')
    return (
      <Notice tone="info">Your appeal is with the staff. Come back to this page for their decision.</Notice>
    );
  if (obstacle) {
    return (
      <Notice tone="warn">
        Your last appeal was rejected. You can appeal again from <Time at={obstacle.until} />.
      </Notice>
    );
  }
  const hint = `Say what happened, in your own words and up to ${APPEAL_LENGTH.toLocaleString('en')} characters.`;
  return (
    <Form action={appealPath(org)} id={`ban-${number}`} values={{ ban: String(number) }} submit="Send appeal">
      <Field name="appeal" label="Why should the ban be lifted?" hint={hint} rows={5} required />
    </Form>
  );
}

function BanCard({ org, ban }: { org: Org; ban: OwnBan }) {
  return (
    <Card title={`Ban #${ban.number}`} aside={<Badge tone="bad">In force</Badge>}>
      {ban.reason === null && (
        <p>
          This ban is on someone who said that this Steam account is theirs, and has not proved it. If that
          was not you, say so in an appeal.
        </p>
      )}
      <Facts
        items={[
          ['Reason', ban.reason],
          ['Since', <Time at={ban.bannedAt} />],
          ['Ends', ban.expiresAt ? <Time at={ban.expiresAt} /> : 'Never: it is permanent'],
          ['Where', ban.scope],
        ]}
      />
      <AppealForm org={org} ban={ban} />
    </Card>
  );
}

function AppealCard({ appeal }: { appeal: OwnAppeal }) {
  const [tone, label] = OUTCOMES[appeal.status];
  return (
    <Card title={`Your appeal of ban #${appeal.number}`} aside={<Badge tone={tone}>{label}</Badge>}>
      <div class="quote">
        <Prose text={appeal.text} />
      </div>
      <Facts
        items={[
          ['Sent', <Ago at={appeal.createdAt} />],
          ['Decided', appeal.decidedAt && <Ago at={appeal.decidedAt} />],
          ['Staff say', appeal.decisionReason],
        ]}
      />
    </Card>
  );
}

const page = definePublicPage('/appeal/:orgId', async (visit) => {
  const org = await findCommunity(visit.app, visit.param('orgId'));
  const player = signedInPlayer(visit, org);
  const frame = { community: org.name, narrow: true };
  if (!player) return { ...frame, title: 'Appeal a ban', body: <SignIn org={org} /> };
  const { bans, appeals } = await showOwnBans(visit.app, player);
  const body = (
    <>
      {bans.length === 0 && (
        <Card>
          <Empty title="No ban is on this Steam account">
            If a server still keeps you out, ask the staff of {org.name}, and give them the message that it
            shows.
          </Empty>
        </Card>
      )}
      {bans.map((ban) => (
        <BanCard org={org} ban={ban} />
      ))}
      {appeals.map((appeal) => (
        <AppealCard appeal={appeal} />
      ))}
    </>
  );
  const actions = <ActionButton action={`${appealPath(org)}/sign-out`} label="Sign out" />;
  return { ...frame, title: 'Your bans', lead: `Steam ID ${player.steamId}`, actions, body };
});

const send = definePublicForm('/appeal/:orgId', async (visit, form) => {
  const org = await findCommunity(visit.app, visit.param('orgId'));
  const player = signedInPlayer(visit, org);
  if (!player) throw forbidden('You are signed out, so nothing was sent. Sign in, then send it again.');
  const { number } = await appealOwnBan(visit.app, player, {
    number: form.integer('ban'),
    text: form.text('appeal'),
  });
  return { to: appealPath(org), notice: `Your appeal of ban #${number} was sent.` };
});

const shortAddress = definePublicPage(`${SHORT_PATH}/:code`, async ({ app, param }) => ({
  to: appealPath(await communityOfCode(app, param('code'))),
}));

export const playerAppealRoutes = [page, send, shortAddress, ...steamSessionRoutes];
