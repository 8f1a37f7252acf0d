import { DiscordAPIError } from '@discordjs/rest';
import { expect, it } from 'vitest';
import { sendPastFilter } from '../../src/discord/link-filter.ts';
import type { Reply } from '../../src/discord/reply.ts';
import { addLinked, ban, delivered, logged, storedBans } from '../bans/helpers.ts';
import { startWorld } from '../support/harness.ts';

const OWN = 'https://bot.example';

/** What arrives when Discord refuses every version that holds `blocked`. */
async function arriving(message: Reply, blocked: string) {
  let arrived: Reply | undefined;
  await sendPastFilter(message, OWN, async (version) => {
    if (JSON.stringify(version).includes(blocked))
      throw new DiscordAPIError({ code: 240000, message: 'Blocked' }, 240000, 400, 'POST', '', {});
    arrived = version;
  });
  return arrived;
}

it('gets the reply, the log post and the DM through when the reason holds a blocked link', async () => {
  const world = await startWorld();
  world.discord.blockLinksTo('free-skins.example');
  const robin = await addLinked(world, 'robin', 1);
  const reason = 'Posted https://free-skins.example/claim in chat';
  const reply = await ban(world, 1, { reason });
  await delivered(world);
  await expect.poll(() => reply.plain).toContain('told by DM');

  const said = expect.stringContaining('Posted (link removed) in chat');
  const listed = await world.moderator.run('bans');
  expect([reply.plain, world.log.texts.at(-1), robin.dms[0]?.plain, listed.plain]).toEqual(
    Array(4).fill(said),
  );
  expect([reply.ephemeral, listed.ephemeral]).toEqual([true, true]);
  expect(robin.dms[0]?.buttons).toContain('Appeal');
  expect((await storedBans(world))[0]).toMatchObject({ reason, dm: 'sent' });
});

it('logs a deleted message whose link is blocked, and keeps the link in the audit', async () => {
  const world = await startWorld();
  world.discord.blockLinksTo('free-skins.example');
  const spam = world.guild.addMember('robin').say(world.guild.general, 'go to FREE-SKINS.example now');
  await world.moderator.contextMenu('Delete and log', spam);

  await logged(world, /deleted a message.*\n> go to \(link removed\) now/);
  expect(JSON.stringify(await world.db.selectFrom('audit').select('details').execute())).toContain(
    'FREE-SKINS',
  );
});

it("keeps the bot's own addresses, file names and markup", async () => {
  const text = `**bad.example** \`${OWN}/lists/a/bans.cfg\` in Bans.cfg, <https://bad.example/a_b> 192.0.2.7`;
  expect((await arriving({ text }, 'bad.example'))?.text).toBe(
    `**(link removed)** \`${OWN}/lists/a/bans.cfg\` in Bans.cfg, (link removed) 192.0.2.7`,
  );
});

it('leaves out the quote, and then all the text, when the link cannot be recognised', async () => {
  const buttons: Reply['buttons'] = [
    { label: 'Confirm', action: 'again', style: 'danger' },
    { label: 'Appeal', action: 'appeal' },
  ];
  expect(await arriving({ text: 'Ban #1\n> bad。example\n> more', buttons }, 'bad。')).toMatchObject({
    text: 'Ban #1\n> (quote removed)',
    buttons,
  });
  expect(await arriving({ text: 'Ban bad。example', buttons }, 'bad。')).toMatchObject({
    text: expect.stringContaining('filter blocked'),
    buttons: [{ label: 'Appeal' }],
  });
});
