import { addWatch, listWatches, removeWatch, type WatchDetail } from '../../src/bans/watchlist/manage.ts';
import { banSubject } from '../../src/bans/wording.ts';
import { defineCommand, defineGroup } from '../../src/discord/command.ts';
import { textOption } from '../../src/discord/options.ts';
import { dateTime, lines, plain, quote, userMention } from '../../src/platform/markdown.ts';
import { listOf } from '../../src/platform/text.ts';
import { durationOption, playerOption } from '../common/options.ts';
import { cursorOf, pageChoices } from '../common/paging.ts';

const subjectOf = (watch: WatchDetail): string => banSubject(watch, watch.playerName);

const lengthOf = ({ expiresAt }: WatchDetail): string =>
  expiresAt ? `until ${dateTime(expiresAt)}` : 'until staff remove it';

export function watchLine(watch: WatchDetail): string {
  const by = watch.createdById ? ` by ${userMention(watch.createdById)}` : '';
  return lines(
    `👁️ ${subjectOf(watch)}${watch.note ? `: ${plain(watch.note, 200)}` : ''}`,
    `-# Put on the watchlist${by} ${dateTime(watch.createdAt)}, ${lengthOf(watch)}`,
  );
}

const add = defineCommand({
  name: 'add',
  description: 'Have the log channel told when a player joins. They cannot see it',
  level: 'moderator',
  options: {
    player: playerOption(),
    note: textOption('For staff: what to look out for').optional(),
    duration: durationOption('Such as 12h, 7d or 6mo. Until you remove it, if left out').optional(),
  },
  async run({ app, actor, options }) {
    const added = await addWatch(app, actor, options);
    return {
      text: lines(
        `👁️ ${added.wasWatched ? 'Still watching' : 'Watching'} ${subjectOf(added)} ${lengthOf(added)}.`,
        added.note ? quote(added.note) : undefined,
        added.hasLogChannel
          ? '-# The log channel is told when they join, at most once an hour.'
          : '⚠️ There is no log channel to tell when they join. `/setup log-channel:` chooses one.',
        !added.hasGameId &&
          '⚠️ They have linked no game account yet. Watch their game id too, if you know it.',
        added.isStaff && '⚠️ They are staff. No command shows them this, but they may read the log channel.',
      ),
    };
  },
});

const remove = defineCommand({
  name: 'remove',
  description: 'Take a player off the watchlist',
  level: 'moderator',
  options: { player: playerOption() },
  async run({ app, actor, options }) {
    const removed = await removeWatch(app, actor, options);
    return { text: `✅ Removed ${listOf(removed.map(subjectOf))} from the watchlist.` };
  },
});

const list = defineCommand({
  name: 'list',
  description: 'Show who is watched',
  level: 'viewer',
  async run({ app, actor, answer }) {
    const { items, nextCursor } = await listWatches(app, actor, { cursor: cursorOf(answer), limit: 8 });
    return {
      text: lines(items.map(watchLine)) || 'Nobody is on the watchlist. `/watch add` puts someone on it.',
      choices: pageChoices(answer, nextCursor),
    };
  },
});

export const watch = defineGroup('watch', 'Players to keep an eye on', [add, remove, list]);
