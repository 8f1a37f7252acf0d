import { defineCommand, defineGroup } from '../../src/discord/command.ts';
import { editedText } from '../../src/discord/interactions/prefilled.ts';
import { flagOption, textOption, userOption } from '../../src/discord/options.ts';
import { showIdentifier } from '../../src/identifiers/show.ts';
import { linkPlayer, unlinkPlayer } from '../../src/linking/by-staff.ts';
import { forgetPlayer } from '../../src/linking/forget/forget.ts';
import { lines, quote, userMention } from '../../src/platform/markdown.ts';
import { listOf } from '../../src/platform/text.ts';
import { NOTE_LENGTH, notePlayer, noteToEdit } from '../../src/players/notes.ts';
import { playerOption } from '../common/options.ts';
import { list } from './list.ts';
import { show } from './show.ts';

const numbered = (numbers: number[]): string => listOf(numbers.map((number) => `#${number}`));

const note = defineCommand({
  name: 'note',
  description: 'Keep a note on a player, which only staff see',
  level: 'moderator',
  options: {
    player: playerOption(),
    note: textOption('Replaces the note. Leave it out to edit or remove the one that is there').optional(),
  },
  async run(context) {
    const { app, actor, options, form } = context;
    let typed = options.note;
    if (typed === undefined) {
      const stored = (await noteToEdit(app, actor, options)).note ?? '';
      // Two accounts that turn out to be one have their notes joined, which can pass the limit.
      const max = Math.min(4_000, Math.max(NOTE_LENGTH, stored.length));
      const value = stored.slice(0, max);
      const hint = 'Only staff see it. Empty it to remove it.';
      const field = { id: 'note', label: 'Note', hint, value, max, long: true, optional: true };
      if (!form) return { title: 'Note on a player', fields: [field] };
      typed = editedText(context, 'note', value);
      if (typed === undefined) return { text: 'You left the note as it was.' };
    }
    const saved = await notePlayer(app, actor, { player: options.player, note: typed });
    const who = showIdentifier(saved.on);
    return {
      text: saved.note
        ? lines(`✅ Noted on ${who}. \`/player show\` gives it.`, quote(saved.note))
        : `✅ There is no note on ${who} now.`,
    };
  },
});

const link = defineCommand({
  name: 'link',
  description: 'Link a game account to a member, beside those that they have',
  level: 'manager',
  options: {
    user: userOption('The member'),
    id: playerOption('An in-game name to search, a Steam ID or profile, or an EOS id'),
    verified: flagOption('You know that it is theirs, so it counts as verified').optional(),
  },
  async run({ app, actor, options: { user, ...options }, confirmed }) {
    const player = { type: 'discord_id', value: user.id } as const;
    const { org, id, verified, bans } = await linkPlayer(app, actor, {
      ...options,
      player,
      username: user.username,
      confirmed,
    });
    return {
      text: lines(
        `✅ Linked ${showIdentifier(id)} to ${userMention(user.id)}${verified ? ', verified' : ''}.`,
        org.requireVerified &&
          !verified &&
          '⚠️ This community whitelists only verified ids. If you know that it is theirs, run this again with `verified`.',
        bans.length > 0 &&
          `⛔ They are banned (${numbered(bans.map(({ number }) => number))}), and that covers this id.`,
      ),
    };
  },
});

const unlink = defineCommand({
  name: 'unlink',
  description: 'Take a game account from a member',
  level: 'manager',
  options: { player: playerOption('A game id for that account, or an @mention for all of theirs') },
  async run({ app, actor, options }) {
    const { discordId, ids } = await unlinkPlayer(app, actor, options);
    return {
      text: `✅ Unlinked ${listOf(ids.map(showIdentifier))} from ${userMention(discordId)}. No ban was lifted.`,
    };
  },
});

const forget = defineCommand({
  name: 'forget',
  description: "Erase a person's data, keeping only what an active ban needs",
  level: 'manager',
  options: { player: playerOption() },
  async run({ app, actor, options, confirmed }) {
    const { activeBans, unsyncedBans } = await forgetPlayer(app, actor, { ...options, confirmed });
    return {
      text: lines(
        '✅ Forgotten.',
        activeBans.length > 0 &&
          `⛔ Still in force: ban ${numbered(activeBans)}. The ids and reason go when it ends.`,
        unsyncedBans.length > 0 &&
          `⏳ Ban ${numbered(unsyncedBans)} has ended, but not yet everywhere. The ids go by themselves once the unban has arrived.`,
        'Messages already posted in Discord stay: delete any that name them.',
      ),
    };
  },
});

export const player = defineGroup('player', 'Look up and manage players', [
  show,
  list,
  note,
  link,
  unlink,
  forget,
]);
