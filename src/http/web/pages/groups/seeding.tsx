import { atLeast } from '../../../../access/levels.ts';
import { askAboutFewM, minutesText } from '../../../../platform/duration.ts';
import { visibleGroups } from '../../../../whitelist/groups/visible.ts';
import { getSeeding, type SeedingRule, setSeeding, stopSeeding } from '../../../../whitelist/seeding/rule.ts';
import { Card, Empty } from '../../kit/blocks.tsx';
import { ActionButton, Field, Form, Select } from '../../kit/form.tsx';
import { defineForm } from '../../route.ts';
import { defineGroupsPage, GROUPS, groupPath } from './frame.tsx';

const PATH = `${GROUPS}/seeding`;

/** The rule as its form shows it. */
function fieldsOf(rule: SeedingRule | undefined) {
  return {
    group: rule?.groupId ?? '',
    below: String(rule?.belowPlayers ?? ''),
    playtime: rule ? minutesText(rule.minutesNeeded) : '',
    reward: rule ? minutesText(rule.rewardMinutes) : '',
  };
}

const page = defineGroupsPage(PATH, 'viewer', async ({ app, actor, level }) => {
  const rule = await getSeeding(app, actor);
  const { group, below, playtime, reward } = fieldsOf(rule);
  const manages = atLeast(level, 'manager');
  const groups = manages ? (await visibleGroups(app, actor)).map(({ id, name }) => [id, name] as const) : [];
  return (
    <div class="halves">
      <div class="stack">
        {rule ? (
          <Card
            title="Seeding rewards are on"
            aside={manages && <ActionButton action={`${PATH}/off`} label="Turn off" />}
          >
            <p>
              Playing for {playtime} on a server with fewer than {below} players earns {reward} in{' '}
              <a href={groupPath({ id: group })}>{rule.groupName}</a>.
            </p>
          </Card>
        ) : (
          <Card>
            <Empty title="Seeding rewards are off">
              They give time in a group to those who help to fill a quiet server.
            </Empty>
          </Card>
        )}
      </div>
      {manages && (
        <Card title={rule ? 'Change the reward' : 'Reward seeders'}>
          <Form action={PATH} submit="Save reward">
            <Select
              name="group"
              label="Group"
              value={group}
              options={[['', 'Choose a group'], ...groups]}
              required
            />
            <Field
              name="below"
              label="Players"
              type="number"
              value={below}
              hint="Time counts while a server has fewer than this."
              required
            />
            <Field
              name="playtime"
              label="Time to play"
              value={playtime}
              hint="For each reward, such as 3h."
              required
            />
            <Field
              name="reward"
              label="Time in the group"
              value={reward}
              hint="What each reward gives, such as 7d."
              required
            />
          </Form>
        </Card>
      )}
    </div>
  );
});

const save = defineForm(PATH, 'manager', async ({ app, actor }, form) => {
  const stored = fieldsOf(await getSeeding(app, actor));
  const field = (name: keyof typeof stored): string => form.editedText(name, stored[name]) ?? stored[name];
  askAboutFewM(field('reward'), 'reward');
  await setSeeding(app, actor, {
    group: field('group'),
    below: (form.edited('below', stored.below) ? form.integer('below') : Number(stored.below)) ?? 0,
    playtime: field('playtime'),
    reward: field('reward'),
    confirmed: form.confirmed,
  });
  return { to: PATH, notice: 'Saved.' };
});

const stop = defineForm(`${PATH}/off`, 'manager', async ({ app, actor }) => {
  await stopSeeding(app, actor);
  return { to: PATH, notice: 'Turned off. Rewards that were earned run their course.' };
});

export const seedingRoutes = [page, save, stop];
