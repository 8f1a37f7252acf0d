import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import type { Member } from '../support/discord/index.ts';
import { steamId } from '../support/games/ids.ts';
import type { World } from '../support/world.ts';

export const upload = (content: string | Buffer, name = 'file.txt') => ({ name, data: Buffer.from(content) });

export const preview = (member: Member, content: string | Buffer, options = {}) =>
  member.run('import', { file: upload(content), ...options });

export async function importFile(member: Member, content: string | Buffer, options = {}) {
  return member.press(await preview(member, content, options), 'Confirm');
}

/** A line of a Bans.cfg. */
export const banLine = (n: number, until?: Date, reason = 'Cheating') =>
  `${steamId(n)}:${until ? Math.floor(until.getTime() / 1_000) : 0} //${reason}\n`;

export const bansOf = (world: World) =>
  world.db.selectFrom('orgBans').selectAll().orderBy('number').execute();

export async function bannedIds(world: World) {
  const active = (await bansOf(world)).filter(({ status }) => status === 'active');
  return active.map(({ identifierValue }) => identifierValue).sort();
}

export async function auditCount(world: World, action: string) {
  return (await world.db.selectFrom('audit').select('id').where('action', '=', action).execute()).length;
}

/** The log channel's messages, once nothing is waiting to be sent. */
export async function logged(world: World, pattern: RegExp) {
  await expect.poll(() => world.db.selectFrom('outbox').select('id').execute()).toEqual([]);
  return world.log.messages.filter(({ plain }) => pattern.test(plain));
}

/** A second community on the same bot. */
export async function addCommunity(world: World, name = 'Early Birds') {
  const guild = world.discord.addGuild({ name });
  const org = world.db.selectFrom('orgs').selectAll().where('guildId', '=', guild.id);
  await expect.poll(() => org.executeTakeFirst()).toBeDefined();
  return { guild, owner: guild.owner, id: (await org.executeTakeFirstOrThrow()).id };
}

/** Another community's list. `body` may instead be a status, or take over the response. */
export async function serveList(body: string | number | ((response: ServerResponse) => void)) {
  const list = { body, url: '' };
  const server = createServer((_request, response) => {
    if (typeof list.body === 'function') list.body(response);
    else if (typeof list.body === 'number') response.writeHead(list.body).end();
    else response.end(list.body);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  list.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/private-path/bans.cfg`;
  return list;
}
