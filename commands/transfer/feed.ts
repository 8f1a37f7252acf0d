import { adoptFeed } from '../../src/bans/feeds/chooser.ts';
import { describeEnforced, type Enforced } from '../../src/bans/feeds/enforce.ts';
import { listExemptions, setExemption } from '../../src/bans/feeds/exempt.ts';
import { addFeed, type FeedSummary, feedNames, listFeeds, removeFeed } from '../../src/bans/feeds/manage.ts';
import { publishFeed } from '../../src/bans/feeds/publish.ts';
import { defineCommand, defineGroup } from '../../src/discord/command.ts';
import { choiceOption, flagOption, textOption } from '../../src/discord/options.ts';
import { showIdentifier } from '../../src/identifiers/show.ts';
import { bold, code, type Line, lines, plain, relative } from '../../src/platform/markdown.ts';
import { listOf, plural } from '../../src/platform/text.ts';
import { matching, playerOption, scopeOption } from '../common/options.ts';

function feedLines({
  name,
  host,
  mode,
  scope,
  listed,
  bans,
  skipped,
  fetchedAt,
  lastError,
}: FeedSummary): Line[] {
  const where = scope ? `in ${bold(scope)}` : 'everywhere';
  return [
    `${bold(name)} (${plain(host)}) lists ${plural(listed, 'id')}.`,
    mode === 'enforce'
      ? `Enforced ${where}: ${plural(bans, 'ban')}.`
      : `The log channel is alerted when one joins${scope ? ` ${where}` : ''}.`,
    skipped > 0 &&
      `⚠️ ${plural(skipped, 'line')} of it cannot be read. Its owner can find out why with \`gatehouse inspect\`.`,
    fetchedAt && `-# Last read ${relative(fetchedAt)}, and read every 15 minutes.`,
    lastError && `⚠️ ${plain(lastError)} The last good list still holds.`,
  ];
}

function effect(counts: Enforced): string {
  const done = describeEnforced(counts);
  return done ? `: ${done}.` : '.';
}

const feedOption = textOption('The feed', async (app, actor, typed) =>
  matching(await feedNames(app, actor), typed),
);

const add = defineCommand({
  name: 'add',
  description: "Follow another community's ban list",
  level: 'manager',
  options: {
    name: textOption('What to call it here, in up to 32 characters'),
    url: textOption('The address of its list, in the form of a Bans.cfg'),
    mode: choiceOption('The default is alert', {
      alert: 'alert: tell staff when a listed player joins',
      enforce: 'enforce: ban everyone that it lists',
    }).optional(),
    scope: scopeOption('Only on these servers').optional(),
  },
  async run({ app, actor, options, confirmed }) {
    const [first, ...rest] = feedLines(await addFeed(app, actor, { ...options, confirmed }));
    return { text: lines(`✅ Added. ${first}`, rest, '`/feed exempt` spares a player.') };
  },
});

const remove = defineCommand({
  name: 'remove',
  description: 'Stop following a feed, and end its bans',
  level: 'manager',
  options: { feed: feedOption },
  async run({ app, actor, options, confirmed }) {
    const { name, ...counts } = await removeFeed(app, actor, { ...options, confirmed });
    return { text: `✅ Removed the feed ${bold(name)}${effect(counts)}` };
  },
});

const adopt = defineCommand({
  name: 'adopt',
  description: 'Go on following a feed that a former manager added',
  level: 'manager',
  options: { feed: feedOption },
  async run({ app, actor, options }) {
    const { name } = await adoptFeed(app, actor, options);
    return { text: `✅ The feed ${bold(name)} is followed on your word, and will be read in a moment.` };
  },
});

const list = defineCommand({
  name: 'list',
  description: 'Show the feeds that you follow, and who is exempt',
  level: 'viewer',
  async run({ app, actor }) {
    const feeds = await listFeeds(app, actor);
    const exempt = await listExemptions(app, actor);
    return {
      text: lines(
        feeds.map((feed) => lines(feedLines(feed))).join('\n\n') ||
          'You follow no feeds. `/feed add` follows one.',
        exempt.length > 0 && `\nExempt: ${listOf(exempt.map(showIdentifier), 100)}.`,
      ),
    };
  },
});

const exempt = defineCommand({
  name: 'exempt',
  description: "Spare a player from every feed's bans and alerts",
  level: 'moderator',
  options: { player: playerOption(), remove: flagOption('Take the exemption back').optional() },
  async run({ app, actor, options }) {
    const result = await setExemption(app, actor, { player: options.player, exempt: !options.remove });
    const who = showIdentifier(result.player);
    if (options.remove) return { text: `✅ Feeds apply to ${who} again${effect(result)}` };
    return {
      text: lines(
        `✅ ${who} is exempt from every feed${effect(result)}`,
        'Your own bans still hold. `/feed exempt remove:True` takes it back.',
      ),
    };
  },
});

const publish = defineCommand({
  name: 'publish',
  description: 'Share your own bans at an address that others can follow',
  level: 'manager',
  options: {
    state: choiceOption('The default is on', {
      on: 'on: publish, or show the address',
      rotate: 'rotate: change the address',
      off: 'off: stop publishing',
    }).optional(),
  },
  async run({ app, actor, options: { state = 'on' }, confirmed }) {
    const url = await publishFeed(app, actor, { state, confirmed });
    if (!url) return { text: '✅ Your bans are no longer published.' };
    return {
      text: lines(
        '✅ Your bans are published at:',
        code(url),
        'Anyone with this address sees the game id, end and reason of your own active bans. It holds no notes, addresses or shadow bans.',
        '`/feed publish state:rotate` changes it, and `state:off` ends it.',
      ),
    };
  },
});

export const feed = defineGroup('feed', 'Follow and share ban lists', [
  add,
  remove,
  adopt,
  list,
  exempt,
  publish,
]);
