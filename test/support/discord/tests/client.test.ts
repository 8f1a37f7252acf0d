import type {
  AutocompleteInteraction as Autocomplete,
  MessageContextMenuCommandInteraction,
  ButtonInteraction as Press,
  ChatInputCommandInteraction as Slash,
  StringSelectMenuInteraction,
  ModalMessageModalSubmitInteraction as Submit,
  UserContextMenuCommandInteraction,
} from 'discord.js';
import { describe, expect, it } from 'vitest';
import { button, MODAL, row, startBot } from '../sample-bot.ts';

describe('commands', () => {
  it('delivers options with their roles, members, channels and files', async () => {
    const { guild, alice, answer, discord } = await startBot();
    const role = guild.addRole('VIP');
    answer(async (it: Slash) => {
      const { options } = it;
      const file = await fetch(options.getAttachment('file', true).url);
      const names = [
        options.getRole('role')?.name,
        options.getUser('admin')?.username,
        options.getChannel('log')?.name,
      ];
      await it.reply(
        [options.getSubcommand(), options.getInteger('port'), ...names, await file.text()].join(' '),
      );
    });
    const file = { name: 'my bans.cfg', data: Buffer.from('hello') };
    const reply = await alice.run('server add', {
      name: 'EU',
      port: 8081,
      role,
      admin: alice,
      log: guild.general,
      file,
    });
    expect(reply.text).toBe('add 8081 VIP alice general hello');
    expect(reply.ackMs).toBeGreaterThan(0);
    expect(guild.general.texts).toEqual([reply.text]);
    expect(discord.violations).toEqual([]);
  });

  it('refuses calls that Discord would not let a user make', async () => {
    const { alice } = await startBot();
    await expect(alice.run('pong')).rejects.toThrow('ping, server');
    await expect(alice.run('server')).rejects.toThrow('there are: add');
    await expect(alice.run('server add')).rejects.toThrow('requires "name"');
    const add = (options: object) => alice.run('server add', { name: 'EU', ...options });
    await expect(add({ host: 'x' })).rejects.toThrow('no option "host"');
    await expect(add({ game: 'chess' })).rejects.toThrow('one of squad');
    await expect(add({ port: 0 })).rejects.toThrow('from 1 to 65535');
    await expect(add({ name: 'much too long' })).rejects.toThrow('1 to 8 characters');
    await expect(add({ role: alice })).rejects.toThrow('type Role');
  });

  it('waits for a deferred answer, and follows later edits', async () => {
    const { guild, alice, answer } = await startBot();
    const deferred = answer(async (it: Slash) => {
      await it.deferReply({ flags: 'Ephemeral', withResponse: true });
      await it.editReply({ content: 'a\\_b', files: [{ name: 'x.csv', attachment: Buffer.from('1,2') }] });
      return it;
    });
    const reply = await alice.run('ping');
    expect([reply.plain, reply.ephemeral, reply.edits]).toEqual(['a_b', true, 0]);
    const interaction = (await deferred) as Slash;
    await interaction.editReply({ embeds: [{ title: 'T', fields: [{ name: 'EU', value: 'synced' }] }] });
    await interaction.followUp('done');
    expect([reply.text, reply.edits]).toEqual(['a\\_b\nT\nEU\nsynced', 1]);
    expect(reply.files).toEqual([{ name: 'x.csv', data: Buffer.from('1,2') }]);
    expect(reply.followUps.map((message) => message.text)).toEqual(['done']);
    expect(guild.general.texts).toEqual(['done']);
  });

  it('autocompletes, and runs both kinds of context menu', async () => {
    const { guild, alice, answer } = await startBot();
    answer((it: Autocomplete) => it.respond([{ name: `${it.options.getFocused()}U`, value: '1' }]));
    expect(await alice.autocomplete('server add', { name: 'E' }, 'name')).toEqual([
      { name: 'EU', value: '1' },
    ]);
    answer((it: UserContextMenuCommandInteraction) => it.reply(it.targetUser.username));
    expect((await guild.owner.contextMenu('Ban', alice)).text).toBe('alice');
    const spam = alice.say(guild.general, 'spam');
    answer(async (it: MessageContextMenuCommandInteraction) =>
      it.reply((await it.targetMessage.delete()).content),
    );
    expect((await guild.owner.contextMenu('Delete', spam)).text).toBe('spam');
    expect(spam.deleted).toBe(true);
  });

  it("gives the member's and the bot's permissions", async () => {
    const { guild, alice, answer } = await startBot();
    const ask = async (channel = guild.general) => {
      answer((it: Slash) =>
        it.reply(`${it.memberPermissions?.has('Administrator')} ${it.appPermissions.has('SendMessages')}`),
      );
      return (await alice.run('ping', {}, channel)).text;
    };
    const admins = guild.addRole('Admins', { administrator: true });
    alice.addRole(admins);
    expect(await ask()).toBe('true true');
    guild.deleteRole(admins);
    expect(await ask(guild.addChannel('quiet', { botCanPost: false }))).toBe('false false');
  });
});

describe('buttons, menus and modals', () => {
  it('updates the pressed message, through a modal too', async () => {
    const { alice, answer } = await startBot();
    answer((it: Slash) => it.reply({ content: 'card', components: [row(button('edit', 'Edit ban'))] }));
    const card = await alice.run('ping');
    await expect(alice.press(card, 'Unban')).rejects.toThrow('[Edit ban]');
    answer((it: Press) => it.showModal(MODAL));
    const form = await alice.press(card, 'Edit');
    expect(form.modal?.fields.map((field) => field.label)).toEqual(['Reason', 'Note']);
    await expect(alice.submit(form, {})).rejects.toThrow('"Reason" is required');
    await expect(alice.submit(form, { reason: 'far too long' })).rejects.toThrow('0 to 10 characters');
    answer(async (it: Submit) => {
      await it.deferUpdate();
      await it.editReply(`${it.fields.getTextInputValue('reason')} ${it.fields.getTextInputValue('note')}`);
    });
    const reply = await alice.submit(form, { Reason: 'aimbot' });
    expect([reply.text, card.text, card.buttons]).toEqual(['aimbot kept', 'aimbot kept', ['Edit ban']]);
  });

  it('picks from a menu by label or by value', async () => {
    const { alice, answer } = await startBot();
    const options = ['kick', 'ban'].map((value) => ({ value, label: value.toUpperCase() }));
    answer((it: Slash) =>
      it.reply({ components: [row({ type: 3, custom_id: 'menu', options, max_values: 2 })] }),
    );
    const card = await alice.run('ping');
    await expect(alice.select(card, ['chat'])).rejects.toThrow('[KICK, BAN]');
    answer((it: StringSelectMenuInteraction) => it.update({ content: it.values.join(), components: [] }));
    await alice.select(card, ['KICK', 'ban']);
    expect([card.text, card.components]).toEqual(['kick,ban', []]);
  });

  it('delivers a press in a DM after a guild ban, with no guild', async () => {
    const { guild, alice, answer, client } = await startBot();
    await client.users.send(alice.id, { content: 'Banned', components: [row(button('appeal', 'Appeal'))] });
    guild.ban(alice);
    answer((it: Press) => it.reply(`${it.guildId} ${it.member} ${it.user.username}`));
    await alice.press(alice.dms[0], /appeal/i);
    expect(alice.dms.map((message) => message.text)).toEqual(['Banned', 'null null alice']);
    await expect(alice.run('ping')).rejects.toThrow('alice is not in Test');
  });
});

describe('the rules of answering', () => {
  it('refuses a modal that is not the first response, or that answers a modal', async () => {
    const { discord, alice, answer, rest } = await startBot();
    const showModal = (it: Slash | Submit) =>
      rest.post(`/interactions/${it.id}/${it.token}/callback`, { body: { type: 9, data: MODAL } });
    const second = answer((it: Slash) => showModal(it).then(() => showModal(it)));
    const form = await alice.run('ping');
    expect(await second).toMatchObject({ code: 40060 });
    answer(showModal);
    await expect(alice.submit(form, { reason: 'x' })).rejects.toThrow('Modal cannot answer');
    expect(discord.violations).toHaveLength(2);
  });

  it('refuses a late acknowledgement', async () => {
    const { discord, alice, answer } = await startBot({ ackWindowMs: 20 });
    const ignored = answer((it: Slash) => it);
    await expect(alice.run('ping')).rejects.toThrow('not acknowledged within 20 ms');
    expect(discord.violations).toEqual(['/ping: not acknowledged within 20 ms']);
    await expect(((await ignored) as Slash).reply('late')).rejects.toMatchObject({ code: 10062 });
  });

  it('expires a token after 15 minutes', async () => {
    let now = Date.now();
    const { discord, alice, answer } = await startBot({ now: () => new Date(now) });
    const edit = answer(async (it: Slash) => {
      await it.reply('first');
      now += 16 * 60_000;
      await it.editReply('second');
    });
    const reply = await alice.run('ping');
    expect(await edit).toMatchObject({ code: 50027 });
    expect([reply.text, discord.violations.length]).toEqual(['first', 1]);
  });

  it('tells the waiting test which limit an answer broke', async () => {
    const { alice, answer } = await startBot();
    answer((it: Autocomplete) => it.respond(Array(26).fill({ name: 'a', value: 'a' })));
    await expect(alice.autocomplete('server add', {}, 'name')).rejects.toThrow(/choices.*25/);
    answer((it: Slash) => it.showModal({ ...MODAL, title: 'x'.repeat(46) }));
    await expect(alice.run('ping')).rejects.toThrow(/title.*45/);
  });
});
