import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import type { MemberActor } from '../../src/access/actor.ts';
import type { Member } from '../support/discord/index.ts';
import { steamId } from '../support/games/ids.ts';
import { fetchList, parseAdminList } from '../support/games/squad-lists.ts';
import type { World } from '../support/world.ts';

export const addressIn = (reply: { text: string }) => /http[^\s`]+/.exec(reply.text)?.[0] ?? '';

/** Makes a group, and gives its list address. */
export async function makeGroup(owner: Member, name: string) {
  await owner.run('group create', { name });
  return addressIn(await owner.run('group show', { group: name }));
}

export const grants = async (url: string) => parseAdminList(await fetchList(url));
export const listed = async (url: string) => [...(await grants(url)).keys()].sort();
export const steamIds = (...numbers: number[]) => numbers.map(steamId);

/** A guild member who has linked `steamId(n)`. */
export async function linkedMember(world: World, n: number) {
  const member = world.guild.addMember(`player${n}`);
  await member.run('link', { id: steamId(n) });
  return member;
}

/** A group called Clan, filled from a role. */
export async function roleGroup(world: World) {
  const url = await makeGroup(world.owner, 'Clan');
  const role = world.guild.addRole('Clan');
  await world.owner.run('group-link', { role, group: 'Clan' });
  return { url, role };
}

export async function actorOf(world: World, member: Member): Promise<MemberActor> {
  const org = await world.db
    .selectFrom('orgs')
    .select('id')
    .where('guildId', '=', world.guild.id)
    .executeTakeFirstOrThrow();
  const { id, username } = member;
  return {
    source: 'discord',
    orgId: org.id,
    id,
    username,
    roleIds: [],
    administrator: false,
    instanceAdmin: false,
  };
}

/** A web server on loopback for this test. Gives its origin. */
export async function serve(listener: RequestListener) {
  const server = createServer(listener);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export const SECRET_PATH = 'hush-7f3a9';

/** Another community's list, which the test can change. */
export async function remoteList(body: string) {
  const remote = { body, status: 200, fetches: 0, url: '' };
  const origin = await serve((_request, response) => {
    remote.fetches += 1;
    response.writeHead(remote.status).end(remote.body);
  });
  remote.url = `${origin}/${SECRET_PATH}/admins.cfg`;
  return remote;
}

export function adminsFile(groups: Record<string, number[]>) {
  return Object.entries(groups)
    .flatMap(([name, numbers]) => [
      `Group=${name}:reserve,ban,kick`,
      ...numbers.map((n) => `Admin=${steamId(n)}:${name} // Guest ${n}`),
    ])
    .join('\n');
}

/** The log channel's messages that match, once the outbox has sent all that it holds. */
export async function logged(world: World, pattern: RegExp) {
  await outboxSent(world);
  return world.log.messages.map(({ plain }) => plain).filter((text) => pattern.test(text));
}

export async function outboxSent(world: World) {
  await expect.poll(() => world.db.selectFrom('outbox').select('id').execute()).toEqual([]);
}
