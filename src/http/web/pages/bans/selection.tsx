import type { UnbanResult } from '../../../../bans/lift.ts';
import { resyncBan } from '../../../../bans/resync.ts';
import { editSelection, getSelection, liftSelection, type Selection } from '../../../../bans/selection.ts';
import type { Ban } from '../../../../db/tables.ts';
import { lines } from '../../../../platform/markdown.ts';
import { listOf, plural } from '../../../../platform/text.ts';
import { Card, Empty } from '../../kit/blocks.tsx';
import { ActionButton, Checkbox, Field, Form } from '../../kit/form.tsx';
import { defineForm, definePage, type Redirect } from '../../route.ts';
import type { Submission } from '../../submission.ts';
import { LENGTHS, namesInBans } from './parts.tsx';
import { BanTable } from './table.tsx';

export const SELECTION_PATH = '/app/bans/selection';

export function selectionPath(bans: readonly Ban[]): string {
  return `${SELECTION_PATH}?${bans.map(({ number }) => `ban=${number}`).join('&')}`;
}

const selectionIn = (form: Submission): Selection => ({
  numbers: form.text('bans').split(',').filter(Boolean),
  confirmed: form.confirmed,
});

export const liftingIn = (form: Submission) => ({
  reason: form.optional('reason'),
  mistake: form.flag('mistake'),
});

export function MistakeBox() {
  return <Checkbox name="mistake" label="It was a mistake" hint="Then it counts on no template's ladder." />;
}

/** An unban must never look complete while something else keeps the player out. */
export function liftedNotice({ lifted, remaining, serverOnly, announced, feeds }: UnbanResult): Redirect {
  const numbers = (bans: Ban[]): string => listOf(bans.map(({ number }) => `#${number}`));
  const inGame = [...new Set([...serverOnly, ...announced].map(({ serverName }) => serverName))];
  const stillOut = lines(
    remaining.length > 0 && `Another ban still covers them: ${numbers(remaining)}.`,
    inGame.length > 0 && `They are still banned in the game itself on ${listOf(inGame)}: see their profile.`,
    feeds.length > 0 &&
      `They are on the feed ${listOf(feeds)}, which will ban them again. /feed exempt spares them.`,
  );
  const exempt =
    lifted.some(({ feedId }) => feedId) && 'Those that a feed had banned are now exempt from every feed.';
  return {
    notice: lines(`Lifted ${numbers(lifted)}.`, stillOut || undefined, exempt),
    warning: stillOut !== '',
  };
}

const page = definePage(SELECTION_PATH, 'moderator', async (visit) => {
  const numbers = visit.url.searchParams.getAll('ban');
  const back = { label: 'Bans', href: '/app/bans' };
  if (numbers.length === 0) {
    const body = (
      <Card>
        <Empty title="Nothing is selected">Go back, and tick the bans that you want to change.</Empty>
      </Card>
    );
    return { title: 'Selected bans', back, body };
  }
  const bans = await getSelection(visit.app, visit.actor, { numbers });
  const values = { bans: bans.map(({ number }) => number).join() };
  const body = (
    <>
      <Card>
        <BanTable rows={bans.map((ban) => ({ ban }))} names={await namesInBans(visit, bans)} />
      </Card>
      {bans.some(({ status }) => status === 'active') && (
        <div class="halves">
          <Card title="Edit the active ones">
            <Form action={`${SELECTION_PATH}/edit`} values={values} submit="Save all">
              <Field name="reason" label="New reason" hint="Leave it empty to keep each ban's own." />
              <Field
                name="duration"
                label="New length"
                hint="Counted from now. +7d adds a week to each."
                suggestions={LENGTHS}
              />
            </Form>
          </Card>
          <Card title="Lift the active ones">
            <Form action={`${SELECTION_PATH}/lift`} values={values} submit="Lift all" tone="danger">
              <Field name="reason" label="Why they are lifted" hint="Optional." />
              <MistakeBox />
            </Form>
          </Card>
        </div>
      )}
    </>
  );
  const actions = <ActionButton action={`${SELECTION_PATH}/resync`} values={values} label="Resync all" />;
  return { title: plural(bans.length, 'selected ban'), back, actions, body };
});

const edit = defineForm(`${SELECTION_PATH}/edit`, 'moderator', async ({ app, actor }, form) => {
  const terms = { reason: form.optional('reason'), duration: form.optional('duration') };
  const edited = await editSelection(app, actor, { ...selectionIn(form), ...terms });
  return { notice: `Saved ${plural(edited.length, 'ban')}.` };
});

const lift = defineForm(`${SELECTION_PATH}/lift`, 'moderator', async ({ app, actor }, form) =>
  liftedNotice(await liftSelection(app, actor, { ...selectionIn(form), ...liftingIn(form) })),
);

const resync = defineForm(`${SELECTION_PATH}/resync`, 'moderator', async ({ app, actor }, form) => {
  const bans = await getSelection(app, actor, selectionIn(form));
  for (const { id } of bans) await resyncBan(app, actor, { banId: id });
  return { notice: `Sending ${plural(bans.length, 'ban')} to the servers again.` };
});

export const selectionRoutes = [page, edit, lift, resync];
