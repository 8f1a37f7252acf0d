import type { APIGuildMember, TextChannel } from 'discord.js';
import { describe, expect, it } from 'vitest';
import { startBot } from '../sample-bot.ts';

async function startPosting() {
  const bot = await startBot();
  const { general } = bot.guild;
  return { ...bot, general, channel: bot.client.channels.cache.get(general.id) as TextChannel };
}

describe('messages', () => {
  it('pings whatever allowed_mentions lets through, which an edit does not inherit', async () => {
    const { guild, alice, general, channel } = await startPosting();
    const role = guild.addRole('VIP');
    const content = `@everyone ${alice.mention} ${guild.owner.mention} ${role.mention}`;
    const sent = await channel.send({ content, allowedMentions: { users: [alice.id] } });
    expect(general.messages[0]?.pings).toEqual({ users: [alice.id], roles: [], everyone: false });
    await sent.edit(content);
    expect(general.messages[0]?.pings).toEqual({
      users: [alice.id, guild.owner.id],
      roles: [role.id],
      everyone: true,
    });
  });

  it('posts twice when an answer is lost, unless a nonce is enforced', async () => {
    const { discord, general, channel } = await startPosting();
    discord.failNext({ match: /POST .*messages$/, status: 502, after: true });
    await channel.send('twice');
    discord.failNext({ match: /POST .*messages$/, status: 502, after: true });
    await channel.send({ content: 'once', nonce: 'a', enforceNonce: true });
    discord.failNext({ match: /POST .*messages$/, status: 429, times: 2 });
    await channel.send('late');
    expect(general.texts).toEqual(['twice', 'twice', 'once', 'late']);
    expect(discord.requests.filter((line) => line === `POST /channels/${general.id}/messages`)).toHaveLength(
      7,
    );
  });

  it('shows the client the same channel permissions that it enforces', async () => {
    const { discord, guild, general, channel } = await startPosting();
    general.botCanPost = false;
    await expect.poll(() => channel.permissionsFor(discord.botId)?.has('SendMessages')).toBe(false);
    await expect(channel.send('a')).rejects.toMatchObject({ code: 50013 });
    general.botCanView = false;
    await expect(channel.send('a')).rejects.toMatchObject({ code: 50001 });
    guild.deleteChannel(general);
    await expect(channel.send('a "secret"')).rejects.toMatchObject({ code: 10003 });
    expect(discord.everythingSent()).toContain('a "secret"');
    expect(discord.violations).toEqual([]);
  });

  it('refuses a DM that is closed, or to someone who shares no guild', async () => {
    const { guild, alice, client } = await startBot();
    const shy = guild.addMember('shy', { dmsClosed: true });
    await expect(client.users.send(shy.id, 'a')).rejects.toMatchObject({ code: 50007 });
    alice.leave();
    await expect(client.users.send(alice.id, 'a')).rejects.toMatchObject({ code: 50278 });
  });
});

describe('members', () => {
  it('bans only with the permission and a higher role', async () => {
    const { guild, alice, rest } = await startBot();
    const boss = guild.addMember('boss', { roles: [guild.addRole('Boss', { position: 60 })] });
    const bans = `/guilds/${guild.id}/bans` as const;
    await expect(rest.put(`${bans}/${boss.id}`)).rejects.toMatchObject({ code: 50013 });
    await expect(rest.get(`${bans}/${alice.id}`)).rejects.toMatchObject({ code: 10026 });
    await rest.put(`${bans}/${alice.id}`, { reason: 'читы' });
    expect([guild.bans.get(alice.id), guild.members.has(alice.id)]).toEqual([{ reason: 'читы' }, false]);
    await rest.delete(`${bans}/${alice.id}`);
    guild.botPermissions = 0n;
    await expect(rest.put(`${bans}/${alice.id}`)).rejects.toMatchObject({ code: 50013 });
    expect(guild.bans.size).toBe(0);
  });

  it('pages through 100,000 members in the order of their ids', async () => {
    const { guild, rest } = await startBot();
    guild.addMembers(100_000);
    guild.addMember('veteran', { id: '90000000000000001' });
    const ids: string[] = [];
    for (let more = true; more; ) {
      const query = new URLSearchParams({ limit: '1000', after: ids.at(-1) ?? '0' });
      const page = (await rest.get(`/guilds/${guild.id}/members`, { query })) as APIGuildMember[];
      ids.push(...page.map(({ user }) => user.id));
      more = page.length === 1000;
    }
    expect([ids[0], ids.length]).toEqual(['90000000000000001', 100_004]);
    expect(ids.every((id, index) => BigInt(id) > BigInt(ids[index - 1] ?? 0))).toBe(true);
  });

  it('answers a held request with what was true when it arrived', async () => {
    const { discord, guild, alice, rest } = await startBot();
    const held = discord.hold(/GET .*\/members\//);
    const answer = rest.get(`/guilds/${guild.id}/members/${alice.id}`);
    await held.reached;
    alice.addRole(guild.addRole('VIP'));
    held.release();
    expect(await answer).toMatchObject({ roles: [] });
  });
});
