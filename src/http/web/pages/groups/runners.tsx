import { invalid } from '../../../../platform/errors.ts';
import { listOf } from '../../../../platform/text.ts';
import { findMember } from '../../../../players/find-member.ts';
import { setModerator, transferGroup } from '../../../../whitelist/groups/moderators.ts';
import type { GroupRight } from '../../../../whitelist/groups/rights.ts';
import { MODERATOR_RIGHTS, type ModeratorRight } from '../../../../whitelist/groups/runners.ts';
import type { GroupDetail } from '../../../../whitelist/groups/summary.ts';
import { checkGroupRight } from '../../../../whitelist/groups/visible.ts';
import { MODERATORS_MAY } from '../../../../whitelist/groups/wording.ts';
import { Card, Rows } from '../../kit/blocks.tsx';
import { ActionButton, Checkbox, Field, FoldedForm } from '../../kit/form.tsx';
import { defineForm, type Visit } from '../../route.ts';
import type { Submission } from '../../submission.ts';
import { conflictIn } from '../common/asking.ts';
import { MEMBER_HINT, type Names, namesOf } from '../common/people.ts';
import { GROUPS, groupPath } from './frame.tsx';

const PATH = `${GROUPS}/:groupId`;

export function namesOfRunners(visit: Visit, { ownerId, moderators }: GroupDetail): Promise<Names> {
  return namesOf(visit, [ownerId, ...moderators.map(({ discordId }) => discordId)]);
}

export function runnerName({ powerless }: GroupDetail, names: Names, id: string): string {
  return `${names(id)}${powerless.includes(id) ? ' (no rights now)' : ''}`;
}

const mayDo = (rights: ModeratorRight[]): string => listOf(rights.map((right) => MODERATORS_MAY[right]));

export function Owner({ group, names }: { group: GroupDetail; names: Names }) {
  return (
    <Card title="Owner">
      <p>
        {group.ownerId ? runnerName(group, names, group.ownerId) : 'Nobody'}
        <small>The owner runs the group with no staff level, as a clan's leader would.</small>
      </p>
      <FoldedForm summary="Hand the group on" action={`${groupPath(group)}/owner`} submit="Make owner">
        <Field name="member" label="New owner" hint={MEMBER_HINT} required />
      </FoldedForm>
    </Card>
  );
}

/** `rights` are the reader's, who can give only those. */
export function Moderators({
  group,
  names,
  rights,
}: {
  group: GroupDetail;
  names: Names;
  rights: GroupRight[];
}) {
  const path = `${groupPath(group)}/moderators`;
  return (
    <Card title="Moderators">
      {group.moderators.length === 0 && <p class="soft">Nobody helps to run it yet.</p>}
      <Rows items={group.moderators}>
        {({ discordId: member, rights: held }) => [
          <div>
            {runnerName(group, names, member)}
            <small>May {mayDo(held)}</small>
          </div>,
          <ActionButton action={`${path}/remove`} id={member} values={{ member }} label="Remove" />,
        ]}
      </Rows>
      <FoldedForm summary="Name a moderator, or change their rights" action={path} submit="Save moderator">
        <Field name="member" label="Member" hint={MEMBER_HINT} required />
        <div>
          {MODERATOR_RIGHTS.filter((right) => rights.includes(right)).map((right) => (
            <Checkbox name={right} label={`May ${MODERATORS_MAY[right]}`} />
          ))}
        </div>
      </FoldedForm>
    </Card>
  );
}

/** The right is checked first, so that only those who have it learn which usernames are known. */
async function chosenMember(visit: Visit, form: Submission, right: GroupRight) {
  const { app, actor, param } = visit;
  const { id, rights } = await checkGroupRight(app, actor, { group: param('groupId'), right });
  const discordId = await findMember(app, actor, 'member', form.text('member'));
  const who = (await namesOf(visit, [discordId]))(discordId);
  return { input: { group: id, discordId, confirmed: form.confirmed }, who, ownRights: rights };
}

const transfer = defineForm(`${PATH}/owner`, 'member', async (visit, form) => {
  const { input, who } = await chosenMember(visit, form, 'own');
  const { name } = await transferGroup(visit.app, visit.actor, input).catch(conflictIn('member'));
  const notice = `${who} owns ${name}.`;
  // Someone with no level may have nothing left to see of it.
  return visit.level === 'member' ? { to: GROUPS, notice } : { notice };
});

const set = defineForm(`${PATH}/moderators`, 'member', async (visit, form) => {
  const { input, who, ownRights } = await chosenMember(visit, form, 'moderators');
  const offered = MODERATOR_RIGHTS.filter((right) => ownRights.includes(right));
  if (!offered.some((right) => form.flag(right)))
    throw invalid('member', 'Tick at least one thing that they may do.');
  const ticked = Object.fromEntries(offered.map((right) => [right, form.flag(right)]));
  const { rights } = await setModerator(visit.app, visit.actor, { ...input, rights: ticked }).catch(
    conflictIn('member'),
  );
  return { notice: `${who} may ${mayDo(rights)}.` };
});

const remove = defineForm(`${PATH}/moderators/remove`, 'member', async (visit, form) => {
  const { input, who } = await chosenMember(visit, form, 'moderators');
  await setModerator(visit.app, visit.actor, { ...input, remove: true });
  return { notice: `${who} is no longer a moderator of the group.` };
});

export const runnerRoutes = [transfer, set, remove];
