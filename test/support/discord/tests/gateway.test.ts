import { once } from 'node:events';
import { ApplicationFlags, type Client } from 'discord.js';
import { describe, expect, it } from 'vitest';
import { startBot, startClient } from '../sample-bot.ts';

/** Lists the client's own events by name, and raw ones by their type. */
function record(client: Client, ...events: string[]) {
  const seen: string[] = [];
  for (const event of events) client.on(event, (packet) => seen.push(event === 'raw' ? packet.t : event));
  return seen;
}

describe('logging in', () => {
  it('describes the application and the guilds, those joined later too', async () => {
    const { discord, client } = await startBot({ ownerId: '200000000000000001' });
    const application = await client.application?.fetch();
    expect(application?.owner?.id).toBe('200000000000000001');
    expect(application?.flags.has(ApplicationFlags.GatewayGuildMembersLimited)).toBe(true);
    discord.addGuild({ name: 'Later' });
    await once(client, 'guildCreate');
    expect((await client.guilds.fetch()).map(({ name }) => name)).toEqual(['Test', 'Later']);
    expect([discord.logins, discord.sessions, discord.sessionStartLimit.remaining]).toEqual([1, 1, 999]);
  });

  it('refuses a bad token', async () => {
    const { client } = await startClient();
    await expect(client.login('wrong')).rejects.toMatchObject({ code: 'TokenInvalid' });
  });

  it('refuses the members intent and the member list when the intent is off', async () => {
    const { discord, guild, client, rest } = await startClient({ membersIntent: false });
    rest.setToken(discord.token);
    await expect(rest.get(`/guilds/${guild.id}/members`)).rejects.toMatchObject({ status: 403 });
    await expect(client.login(discord.token)).rejects.toThrow('disallowed intents');
  });

  it("sends each guild's events to its own shard only", async () => {
    const { discord, client } = await startClient();
    discord.shards = 2;
    discord.sessionStartLimit = { max_concurrency: 2 };
    const guilds = [0n, 1n].map((n) => discord.addGuild({ name: 'G', id: String((2n ** 36n + n) << 22n) }));
    client.options.shards = 'auto';
    await Promise.all([once(client, 'clientReady'), client.login(discord.token)]);
    const shards: number[] = [];
    client.on('raw', (_packet, shard) => shards.push(shard));
    guilds[1]?.addRole('VIP');
    await discord.connected(2);
    expect(shards).toEqual([1]);
  });
});

describe('losing the connection', () => {
  it('replays a role change on resume, which fires raw but not guildMemberUpdate', async () => {
    const { discord, guild, alice, client } = await startBot();
    const role = guild.addRole('VIP');
    await client.guilds.cache.get(guild.id)?.members.fetch(alice.id);
    alice.addRole(role);
    await once(client, 'guildMemberUpdate');
    const seen = record(client, 'raw', 'guildMemberUpdate');
    await discord.duringResume(() => alice.removeRole(role));
    expect(seen).toEqual(['GUILD_MEMBER_UPDATE', 'RESUMED']);
    expect(discord.logins).toBe(1);
  });

  it('loses what happened before a new login', async () => {
    const { discord, alice, client } = await startBot();
    const seen = record(client, 'raw', 'shardReady', 'clientReady');
    await discord.duringNewLogin(() => alice.leave());
    expect(seen).toEqual(['READY', 'GUILD_CREATE', 'shardReady']);
    expect(discord.logins).toBe(2);
  });

  it('goes down and comes back on the same port', async () => {
    const { discord, alice, client, rest } = await startBot();
    const reconnects = record(client, 'shardReconnecting');
    discord.down();
    await expect(rest.get('/users/@me')).rejects.toThrow();
    await expect(alice.run('ping')).rejects.toThrow('not connected');
    await expect.poll(() => reconnects.length).toBeGreaterThan(1);
    discord.up();
    await discord.connected();
    expect(await rest.get('/users/@me')).toMatchObject({ id: discord.botId });
  });

  it('closes with a fatal code', async () => {
    const { discord, client } = await startBot();
    discord.closeGateway(4004);
    expect(await once(client, 'shardDisconnect')).toMatchObject([{ code: 4004 }, 0]);
    expect(discord.sessions).toBe(0);
  });

  it("tells a guild's outage from the bot's removal", async () => {
    const { discord, guild, client, rest } = await startBot();
    const seen = record(client, 'guildUnavailable', 'guildAvailable', 'guildDelete');
    guild.outage();
    await expect(rest.get(`/guilds/${guild.id}/members`)).rejects.toMatchObject({ status: 503 });
    guild.restore();
    guild.removeBot();
    await expect(rest.get(`/guilds/${guild.id}`)).rejects.toMatchObject({ code: 10004 });
    await discord.connected();
    expect(seen).toEqual(['guildUnavailable', 'guildAvailable', 'guildDelete']);
  });
});
