import type { Child } from 'hono/jsx';
import { atLeast } from '../../../../access/levels.ts';
import { askAboutNames } from '../../../../bans/ask-names.ts';
import { formatIdentifier } from '../../../../identifiers/parse.ts';
import { askAboutFewM } from '../../../../platform/duration.ts';
import { requireConfirmation } from '../../../../platform/errors.ts';
import { plural } from '../../../../platform/text.ts';
import { addMembers } from '../../../../whitelist/groups/manual.ts';
import type { GroupMember } from '../../../../whitelist/groups/member-list.ts';
import { KEPT_BY, removeMember } from '../../../../whitelist/groups/remove.ts';
import { checkGroupRight } from '../../../../whitelist/groups/visible.ts';
import { OBSTACLES } from '../../../../whitelist/groups/wording.ts';
import { Badge, Card } from '../../kit/blocks.tsx';
import { useLevel, withQuery } from '../../kit/context.ts';
import { ActionButton, Field, Form } from '../../kit/form.tsx';
import { type Column, Table } from '../../kit/table.tsx';
import { capitalise, stripMarkup } from '../../kit/text.ts';
import { Ago } from '../../kit/time.tsx';
import { defineForm, definePage } from '../../route.ts';
import { askInstead } from '../common/asking.ts';
import { playerPath } from '../common/people.ts';
import { groupPath } from './frame.tsx';

const SOURCES = { role: 'by a role', manual: 'by hand', import: 'from a list', seeding: 'for seeding' };

/** What to type to name this very membership: the person's, or one game account's. */
function typedAs({ discordId, accountId, ids: [id] }: GroupMember): string | undefined {
  if (discordId && !accountId) return formatIdentifier({ type: 'discord_id', value: discordId });
  return id && formatIdentifier(id);
}

function Actions({ group, member }: { group: { id: string }; member: GroupMember }) {
  const player = typedAs(member);
  if (!player || member.source === 'role') return null;
  const extend = withQuery(new URL(`${groupPath(group)}/add`, 'http://localhost'), {
    player,
    duration: '+30d',
  });
  return (
    <>
      {member.expiresAt && (
        <a class="button" href={extend}>
          {member.state === 'expired' ? 'Add again' : 'Extend'}
        </a>
      )}
      {member.state !== 'expired' && (
        <ActionButton
          action={`${groupPath(group)}/remove`}
          values={{ player, source: member.source, shownAs: member.name || player }}
          label="Remove"
        />
      )}
    </>
  );
}

export function MemberTable(props: {
  group: { id: string };
  members: GroupMember[];
  runs: boolean;
  empty: Child;
}) {
  const isStaff = useLevel('viewer');
  const who = (member: GroupMember) => {
    const [id] = member.ids.map(formatIdentifier);
    const name = member.name || typedAs(member);
    return [
      isStaff ? <a href={playerPath(member.playerId)}>{name}</a> : name,
      id && id !== name && <small>{id}</small>,
    ];
  };
  const standing = ({ obstacle }: GroupMember) =>
    obstacle ? (
      <Badge tone={obstacle === 'banned' ? 'bad' : 'warn'}>
        {capitalise(stripMarkup(OBSTACLES[obstacle]))}
      </Badge>
    ) : (
      <Badge tone="good">Listed</Badge>
    );
  const columns: (Column<GroupMember> | false)[] = [
    { label: 'Member', kind: 'title', cell: who },
    { label: 'Status', kind: 'aside', cell: standing },
    {
      label: 'Length',
      kind: 'wide',
      cell: ({ expiresAt, source, state }) => [
        expiresAt ? [state === 'expired' ? 'Ended ' : 'Ends ', <Ago at={expiresAt} />] : 'No end',
        <span class="soft"> · {SOURCES[source]}</span>,
      ],
    },
    props.runs && {
      label: 'Actions',
      kind: 'actions',
      cell: (member) => <Actions group={props.group} member={member} />,
    },
  ];
  return <Table rows={props.members} columns={columns} empty={props.empty} />;
}

const addPage = definePage('/app/groups/:groupId/add', 'member', async ({ app, actor, param, query }) => {
  const group = await checkGroupRight(app, actor, { group: param('groupId'), right: 'members' });
  const body = (
    <Card>
      <Form action={`${groupPath(group)}/add`} submit="Save">
        <Field
          name="player"
          label="Players"
          value={query('player')}
          hint="Game ids or Discord ids, with commas between them."
          rows={2}
          required
        />
        <Field
          name="duration"
          label="Length"
          value={query('duration')}
          hint="Such as 30d. +30d adds to the time that they have left. Empty is for good."
          suggestions={['7d', '30d', '+30d', '1y']}
        />
      </Form>
    </Card>
  );
  return {
    title: 'Add or extend members',
    back: { label: group.name, href: groupPath(group) },
    narrow: true,
    body,
  };
});

const add = defineForm('/app/groups/:groupId/add', 'member', async ({ app, actor, level, param }, form) => {
  const [group, player] = [param('groupId'), form.text('player')];
  const ifSooner = form.flag('ifSooner') ? form.choice('ifSooner', ['replace', 'extend']) : 'ask';
  askAboutFewM(form.optional('duration'));
  const added = await addMembers(app, actor, {
    group,
    player,
    duration: form.optional('duration'),
    ifSooner,
  }).catch(
    askInstead(async (refused) =>
      atLeast(level, 'viewer') ? askAboutNames(app, actor, player, refused) : undefined,
    ),
  );
  const again = added.filter(({ previousEnd }) => previousEnd !== undefined).length;
  const unlisted = added.flatMap(({ identifier, member: { name, obstacle } }) =>
    obstacle
      ? `${name || formatIdentifier(identifier)} is not on its list yet: ${stripMarkup(OBSTACLES[obstacle])}.`
      : [],
  );
  const done = [
    ...(added.length > again ? [`Added ${plural(added.length - again, 'member')}.`] : []),
    ...(again > 0 ? [`Set a new end for ${plural(again, 'member')}.`] : []),
  ];
  return {
    to: groupPath({ id: group }),
    notice: [...done, ...unlisted].join('\n'),
    warning: unlisted.length > 0,
  };
});

const remove = defineForm('/app/groups/:groupId/remove', 'member', async ({ app, actor, param }, form) => {
  const { id, name } = await checkGroupRight(app, actor, { group: param('groupId'), right: 'members' });
  const who = form.optional('shownAs') ?? form.text('player');
  requireConfirmation(
    form.confirmed,
    `This takes ${who} out of "${name}". Their slot and any time that they have left are lost.`,
  );
  const { keptBy } = await removeMember(app, actor, {
    group: id,
    player: form.text('player'),
    source: form.choice('source', ['manual', 'seeding', 'import']),
  });
  if (keptBy.length === 0) return { notice: `Removed ${who}.` };
  const why = keptBy.map((source) => KEPT_BY[source]).join(' ');
  return { notice: `Removed one membership, but ${who} is still in the group. ${why}`, warning: true };
});

export const memberRoutes = [addPage, add, remove];
