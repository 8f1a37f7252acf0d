import { whyClosed } from '../../../bans/appeals/close.ts';
import { decideAppeal } from '../../../bans/appeals/decide.ts';
import { THROUGH_CLAIM } from '../../../bans/appeals/message.ts';
import { type Appeal, getAppeal, listAppeals } from '../../../bans/appeals/queries.ts';
import { type BanDetail, getBan, refreshBans } from '../../../bans/detail.ts';
import { identifierOf } from '../../../bans/queries.ts';
import { oneLine, shorten } from '../../../platform/text.ts';
import { Badge, Card, Columns, Empty, Facts, Notice, Prose, Tabs } from '../kit/blocks.tsx';
import { useLevel } from '../kit/context.ts';
import { Button, Field, Form } from '../kit/form.tsx';
import { PAGE_SIZE, Pager, Table } from '../kit/table.tsx';
import { capitalise } from '../kit/text.ts';
import { Ago, Time } from '../kit/time.tsx';
import { defineForm, definePage, type Visit } from '../route.ts';
import { BanStatus, banPath, LENGTHS, peopleIn, subjectOf } from './bans/parts.tsx';
import { hasProfile, type Names, namesOf, playerPath } from './common/people.ts';
import { timelineOf } from './players/timeline.tsx';

const PATH = '/app/appeals';
const TONES = {
  pending: 'info',
  approved: 'good',
  reduced: 'warn',
  rejected: 'bad',
  closed: 'plain',
} as const;
const TEXT_SHOWN = 140;

function Status({ appeal: { status } }: { appeal: Appeal }) {
  return <Badge tone={TONES[status]}>{status === 'pending' ? 'Waiting' : capitalise(status)}</Badge>;
}

function appellant({ discordId }: Appeal, names: Names): string {
  return discordId ? names(discordId) : 'the player, signed in with Steam';
}

function Decision({ appeal, names }: { appeal: Appeal; names: Names }) {
  const { id, status, decidedAt, decidedById, decisionReason } = appeal;
  if (status === 'closed') return <p class="soft">It was closed, because {whyClosed(appeal.ban)}.</p>;
  if (status !== 'pending') {
    const when = decidedAt && [<Time at={decidedAt} />, decidedById && ` by ${names(decidedById)}`];
    return (
      <Facts
        items={[
          [capitalise(status), when],
          ['Why', decisionReason],
        ]}
      />
    );
  }
  if (!useLevel('moderator')) return null;
  return (
    <Form action={`${PATH}/${id}/decide`}>
      <Field
        name="reason"
        label="Your answer"
        hint="The player reads this. Approving lifts the ban."
        rows={2}
        required
      />
      <Field
        name="duration"
        label="New length, if you reduce it"
        hint="Counted from now."
        suggestions={LENGTHS.slice(0, -1)}
      />
      <div class="buttons">
        {/* Enter presses the first button, and the only one-line field is the new length. */}
        <Button name="decision" value="reduce">
          Reduce
        </Button>
        <Button name="decision" value="approve" tone="primary">
          Approve
        </Button>
        <Button name="decision" value="reject" tone="danger">
          Reject
        </Button>
      </div>
    </Form>
  );
}

/** The appeal, with the history of whoever was banned beside it. */
async function appealCase(visit: Visit, appeal: Appeal) {
  const ban = await getBan(visit.app, visit.actor, { banId: appeal.ban.id });
  const names = await namesOf(visit, [appeal.discordId, appeal.decidedById, ...peopleIn(ban)]);
  const player = identifierOf(ban);
  const side = hasProfile(player) && (
    <Card title="Their history" aside={<a href={playerPath(player)}>Profile</a>}>
      {(await timelineOf(visit, player)).timeline}
    </Card>
  );
  return (
    <Columns side={side}>
      <Card title={subjectOf(ban, names)} aside={<Status appeal={appeal} />}>
        <Facts
          items={[
            ['Ban', [<a href={banPath(ban)}>#{ban.number}</a>, ' · ', <BanStatus ban={ban} />]],
            ['Reason', ban.reason],
            ['Staff note', ban.note],
            ['Appealed', [<Ago at={appeal.createdAt} />, ` by ${appellant(appeal, names)}`]],
          ]}
        />
        <div class="quote">
          <Prose text={appeal.text} />
        </div>
        {appeal.unproved && (
          <Notice tone="warn">They have not proved that the banned account is theirs.</Notice>
        )}
        {appeal.throughClaim && <Notice tone="warn">{THROUGH_CLAIM}</Notice>}
        <Decision appeal={appeal} names={names} />
      </Card>
    </Columns>
  );
}

async function appealTable(visit: Visit, appeals: Appeal[]) {
  const bans = await refreshBans(
    visit.app,
    visit.actor,
    appeals.map(({ ban }) => ban),
  );
  const names = await namesOf(visit, bans.flatMap(peopleIn));
  const rows = appeals.flatMap((appeal): { appeal: Appeal; ban: BanDetail }[] =>
    bans.filter(({ id }) => id === appeal.ban.id).map((ban) => ({ appeal, ban })),
  );
  return (
    <Table
      rows={rows}
      empty={
        <Empty title="No appeals yet">
          A banned player appeals with /appeal in Discord, or on your appeal page.
        </Empty>
      }
      columns={[
        {
          label: 'Player',
          kind: 'title',
          cell: ({ appeal, ban }) => [
            <a href={`${PATH}/${appeal.id}`}>{subjectOf(ban, names)}</a>,
            <small>Ban #{ban.number}</small>,
          ],
        },
        { label: 'Appeal', kind: 'wide', cell: ({ appeal }) => shorten(oneLine(appeal.text), TEXT_SHOWN) },
        { label: 'Sent', kind: 'aside', cell: ({ appeal }) => <Ago at={appeal.createdAt} /> },
        appeals.some(({ status }) => status !== 'pending') && {
          label: 'Status',
          kind: 'wide',
          cell: ({ appeal }) => <Status appeal={appeal} />,
        },
      ]}
    />
  );
}

async function queue(visit: Visit, [first, ...others]: Appeal[]) {
  if (!first) {
    return (
      <Card>
        <Empty title="No appeal is waiting">New ones show here, and in the log channel.</Empty>
      </Card>
    );
  }
  return [
    await appealCase(visit, first),
    others.length > 0 && <Card title="Also waiting">{await appealTable(visit, others)}</Card>,
  ];
}

const list = definePage(PATH, 'viewer', async (visit) => {
  const { app, actor, query } = visit;
  const all = query('status') === 'all';
  const paging = { cursor: query('cursor'), limit: PAGE_SIZE };
  const { items, nextCursor } = await listAppeals(app, actor, { ...paging, status: all ? 'all' : 'pending' });
  const tabs = [
    { label: 'Waiting', href: PATH, current: !all },
    { label: 'All', href: `${PATH}?status=all`, current: all },
  ];
  const body = (
    <>
      <Tabs label="Which appeals" tabs={tabs} />
      {all ? <Card>{await appealTable(visit, items)}</Card> : await queue(visit, items)}
      <Pager next={nextCursor} />
    </>
  );
  return { title: 'Appeals', body };
});

const one = definePage(`${PATH}/:appealId`, 'viewer', async (visit) => {
  const appeal = await getAppeal(visit.app, visit.actor, { appealId: visit.param('appealId') });
  const back = { label: 'Appeals', href: PATH };
  return { title: `Appeal against ban #${appeal.ban.number}`, back, body: await appealCase(visit, appeal) };
});

const decide = defineForm(`${PATH}/:appealId/decide`, 'moderator', async ({ app, actor, param }, form) => {
  const { status, ban } = await decideAppeal(app, actor, {
    appealId: param('appealId'),
    decision: form.choice('decision', ['approve', 'reduce', 'reject']),
    reason: form.text('reason'),
    duration: form.optional('duration'),
  });
  return { to: PATH, notice: `The appeal against ban #${ban.number} was ${status}.` };
});

export const appealRoutes = [list, one, decide];
