import { describe, expect, it } from 'vitest';
import { check } from '../limits/check.ts';
import { modal } from '../limits/components.ts';
import { button, MODAL, option, row, startBot } from '../sample-bot.ts';

const x = (length: number) => 'x'.repeat(length);
const times = <T>(count: number, make: (id: string) => T) =>
  Array.from({ length: count }, (_, n) => make(`n${n}`));
const menu = (count: number) => ({
  type: 3,
  custom_id: 'm',
  options: times(count, (id) => ({ label: id, value: id })),
});
const choices = (count: number) => times(count, (id) => ({ name: id.padEnd(100, 'x'), value: x(100) }));

describe("Discord's limits", () => {
  it.for<[string, number, (size: number) => object]>([
    ['content', 2000, (n) => ({ content: x(n) })],
    ['nonce', 25, (n) => ({ content: 'a', nonce: x(n) })],
    ['title', 256, (n) => ({ embeds: [{ title: x(n) }] })],
    ['description', 4096, (n) => ({ embeds: [{ description: x(n) }] })],
    ['fields', 25, (n) => ({ embeds: [{ fields: times(n, (name) => ({ name, value: 'v' })) }] })],
    ['value', 1024, (n) => ({ embeds: [{ fields: [{ name: 'n', value: x(n) }] }] })],
    ['embeds', 6000, (n) => ({ embeds: [{ description: x(3000) }, { description: x(n - 3000) }] })],
    ['custom_id', 100, (n) => ({ components: [row(button(x(n)))] })],
    ['components.0.components', 5, (n) => ({ components: [row(...times(n, button))] })],
    ['components', 5, (n) => ({ components: times(n, (id) => row(button(id))) })],
    ['options', 25, (n) => ({ components: [row(menu(n))] })],
  ])('takes a message with %s at %i, and refuses one more', async ([field, most, make]) => {
    const { discord, guild, rest } = await startBot();
    const post = (size: number) => rest.post(`/channels/${guild.general.id}/messages`, { body: make(size) });
    await post(most);
    await expect(post(most + 1)).rejects.toMatchObject({ status: 400, code: 50035 });
    expect(discord.violations).toEqual([expect.stringContaining(`${field}:`)]);
    expect(guild.general.messages).toHaveLength(1);
  });

  it.for<[string, object]>([
    ['message is empty', { content: ' ' }],
    ['embed is empty', { embeds: [{}] }],
    ['must be unique', { components: [row(button('a')), row(button('a'))] }],
    ['row of its own', { components: [row(button('a'), menu(1))] }],
    ['at least max_values', { components: [row(menu(0))] }],
    ['url', { components: [row({ type: 2, style: 5, label: 'Join', url: 'steam://connect/1' })] }],
    ['link button', { components: [row({ ...button('a'), style: 5 })] }],
  ])('refuses a message: %s', async ([fault, body]) => {
    const { discord, guild, rest } = await startBot();
    await expect(rest.post(`/channels/${guild.general.id}/messages`, { body })).rejects.toMatchObject({
      status: 400,
    });
    expect(discord.violations).toEqual([expect.stringContaining(fault)]);
  });

  it.for<[string, object]>([
    ['lower-case', { name: 'Ban' }],
    ['description', { description: x(101) }],
    ['<=25', { options: times(26, (id) => option(id, 3)) }],
    ['choices', { options: [option('a', 3, { choices: choices(26) })] }],
    ['8000', { options: times(2, (id) => option(id, 3, { choices: choices(20) })) }],
    ['come first', { options: [option('a', 3), option('b', 3, { required: true })] }],
    ['beside options', { options: [option('a', 1), option('b', 3)] }],
    ['must differ', { options: [option('a', 3), option('a', 4)] }],
  ])('refuses a command definition: %s', async ([fault, change]) => {
    const { discord, rest } = await startBot();
    const body = [{ name: 'ban', description: 'Ban', ...change }];
    await expect(rest.put(`/applications/${discord.applicationId}/commands`, { body })).rejects.toMatchObject(
      { code: 50035 },
    );
    expect(discord.violations).toEqual([expect.stringContaining(fault)]);
  });

  it.for<[string, object[]]>([
    ['inside Label', [row({ type: 4, custom_id: 'a', style: 1, label: 'A' })]],
    ['<=45', [{ ...MODAL.components[0], label: x(46) }]],
    ['unique', [...MODAL.components, ...MODAL.components]],
    ['<=5', times(6, (content) => ({ type: 10, content }))],
  ])('refuses a modal: %s', ([fault, components]) => {
    expect(() => check(modal, { ...MODAL, components })).toThrow(
      expect.objectContaining({ detail: expect.stringContaining(fault) }),
    );
  });

  it('refuses an upload over 10 MiB, an audit reason over 512 and an unknown route', async () => {
    const { discord, guild, alice, rest } = await startBot();
    const upload = (size: number) =>
      rest.post(`/channels/${guild.general.id}/messages`, {
        files: [{ name: 'a.csv', data: Buffer.alloc(size) }],
      });
    await upload(10 * 2 ** 20);
    await expect(upload(10 * 2 ** 20 + 1)).rejects.toMatchObject({ code: 40005 });
    await expect(rest.put(`/guilds/${guild.id}/bans/${alice.id}`, { reason: x(513) })).rejects.toMatchObject({
      code: 50035,
    });
    await expect(rest.get('/voice/regions')).rejects.toMatchObject({ status: 404 });
    expect(discord.violations).toHaveLength(3);
  });
});
