import { lines } from '../../../../platform/markdown.ts';
import { plural } from '../../../../platform/text.ts';
import type { GroupDetail } from '../../../../whitelist/groups/summary.ts';
import { sizeOf } from '../../../../whitelist/groups/wording.ts';
import { importGroup, stopImport } from '../../../../whitelist/remote/follow.ts';
import { Card, Facts, Notice } from '../../kit/blocks.tsx';
import { ActionButton, Field, FoldedForm } from '../../kit/form.tsx';
import { Ago } from '../../kit/time.tsx';
import { defineForm } from '../../route.ts';
import { GROUPS, groupPath } from './frame.tsx';

const PATH = `${GROUPS}/:groupId/remote`;

export function RemoteList({ group }: { group: GroupDetail }) {
  const { importHost, importGroup: remoteGroup, importFetchedAt, importError } = group;
  const path = `${groupPath(group)}/remote`;
  return (
    <Card title="Remote list">
      <p class="soft">
        Another community's admin list, read every 15 minutes. Its members get this group's rights, never the
        list's.
      </p>
      {importError && <Notice tone="bad">{importError}</Notice>}
      {importHost && [
        <Facts
          items={[
            ['Follows', importHost],
            ['Its group', remoteGroup],
            ['Last read', importFetchedAt && <Ago at={importFetchedAt} />],
          ]}
        />,
        <div class="buttons">
          <ActionButton action={path} id="read" label="Read it now" />
          <ActionButton action={`${path}/stop`} label="Stop following" tone="risky" />
        </div>,
      ]}
      <FoldedForm
        summary={importHost ? 'Follow another list' : 'Follow a list'}
        action={path}
        submit="Follow"
      >
        <Field name="url" label="Address of the list" type="url" required />
        <Field name="remote-group" label="Only this group of it" hint="Empty takes everyone on the list." />
      </FoldedForm>
    </Card>
  );
}

const follow = defineForm(
  PATH,
  'member',
  async ({ app, actor, param }, form) => {
    const { group, added, removed, skipped } = await importGroup(app, actor, {
      group: param('groupId'),
      url: form.optional('url'),
      remoteGroup: form.optional('remote-group'),
      confirmed: form.confirmed,
    });
    const notice = lines(
      `Read the list: ${added} added, ${removed} removed. The group has ${sizeOf(group)}.`,
      skipped > 0 && `${plural(skipped, 'line')} of the list had a fault.`,
    );
    return { notice, warning: skipped > 0 || group.importError !== null };
  },
  { downloads: true },
);

const stop = defineForm(`${PATH}/stop`, 'member', async ({ app, actor, param }, form) => {
  const { removed } = await stopImport(app, actor, { group: param('groupId'), confirmed: form.confirmed });
  return {
    notice: `Stopped following the list, and removed the ${plural(removed, 'member')} who came from it.`,
  };
});

export const remoteRoutes = [follow, stop];
