import assert from 'node:assert/strict';
import { connect } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import type { Member, Role } from '../../support/discord/index.ts';
import { parseAdminList } from '../../support/games/squad-lists.ts';
import { withBareServer } from '../bare.ts';
import { get, p95, percentile, range, timed, until } from '../measure.ts';
import { memberId, seedPlayers } from '../seed.ts';
import type { Stage } from '../stage.ts';
import { count, type Figure, ms, type Outcome } from '../table.ts';

const CONNECTIONS = 8;
const WARM_UP_ROUNDS = 10;
const ROUNDS = 120;
const ROUND_MS = 100;
const ROLE_CHANGES = 100;

export async function whitelist(stage: Stage): Promise<Outcome> {
  const listed = stage.setting.size / 10;
  const role = stage.guild.addRole('Supporter');
  await stage.addServers({ squads: 1 });
  await stage.run('group create', { name: 'Supporters' });
  await stage.run('group-link', { role, group: 'Supporters' });
  await stage.stop();
  const holders = stage.guild.addMembers(listed, { roles: [role] });
  const newcomers = stage.guild.addMembers(ROLE_CHANGES);
  await stage.offline((db) => seedPlayers(db, [...holders, ...newcomers]));
  await stage.start();

  const url = `${stage.url}${stage.lists[0]}/admins.cfg`;
  await until('all are listed', async () => parseAdminList(await get(url)).size === listed, { everyMs: 250 });
  const body = await get(url);
  const figures = await withBareServer(body, async (bareUrl) => [
    await serving(url, bareUrl, listed, Buffer.byteLength(body)),
    await roleChange(url, bareUrl, listed, { role, newcomers }),
  ]);
  assert.equal(parseAdminList(await get(url)).size, listed + ROLE_CHANGES);
  return { figures };
}

/** The two take short turns, and go first in turn, so that whatever else the machine does slows both alike. */
async function serving(url: string, bareUrl: string, listed: number, bytes: number): Promise<Figure> {
  const rounds = [];
  for (const number of range(WARM_UP_ROUNDS + ROUNDS)) {
    const turns = Object.entries({ bare: bareUrl, ours: url });
    const round = { bare: 0, ours: 0 };
    for (const [who, address] of number % 2 ? turns : turns.reverse())
      round[who] = await requestRate(address, bytes);
    if (number > WARM_UP_ROUNDS) rounds.push(round);
  }
  const median = (who: 'bare' | 'ours') =>
    percentile(
      rounds.map((round) => round[who]),
      0.5,
    );
  const shares = rounds.map(({ bare, ours }) => ours / bare);
  // The true median lies within this many ranks of the measured one, 19 times in 20.
  const doubt = (0.98 * Math.sqrt(ROUNDS)) / ROUNDS;
  const [low, share, high] = [0.5 - doubt, 0.5, 0.5 + doubt].map((rank) => percentile(shares, rank));
  return {
    work: `Serving a list of ${count(listed)}`,
    target: '0.95 of the baseline',
    baseline: `${count(median('bare'))} a second from bare \`node:http\``,
    result: `${count(median('ours'))} a second: ${share.toFixed(2)} (${low.toFixed(2)} to ${high.toFixed(2)})`,
    holds: share >= 0.95,
  };
}

/** Whole answers a second. It only counts bytes, as a real HTTP client would be slower than either server. */
async function requestRate(address: string, bytes: number) {
  const { port, host, pathname } = new URL(address);
  const request = `GET ${pathname} HTTP/1.1\r\nHost: ${host}\r\n\r\n`;
  const buffer = Buffer.alloc(1 << 20);
  const endAt = performance.now() + ROUND_MS;
  let answers = 0;
  const keepAsking = () =>
    new Promise((done, failed) => {
      let due = 0;
      const callback = (length: number) => {
        if (due === 0) {
          const head = buffer.toString('latin1', 0, buffer.indexOf('\r\n\r\n') + 4);
          assert.match(head, new RegExp(`^HTTP/1.1 200 .*content-length: ${bytes}\r`, 'is'));
          due = head.length + bytes;
        }
        due -= length;
        if (due > 0) return true;
        answers++;
        if (performance.now() < endAt) socket.write(request);
        else socket.end();
        return true;
      };
      const socket = connect({ host: '127.0.0.1', port: Number(port), onread: { buffer, callback } });
      socket.on('close', done).on('error', failed).write(request);
    });
  const tookMs = await timed(() => Promise.all(range(CONNECTIONS).map(keepAsking)));
  return (answers / tookMs) * 1_000;
}

async function roleChange(
  url: string,
  bareUrl: string,
  listed: number,
  { role, newcomers }: { role: Role; newcomers: Member[] },
): Promise<Figure> {
  const bare = await p95(ROLE_CHANGES, () => timed(() => get(bareUrl)));
  // Downloading the unchanged list again and again would take the processor from what is measured.
  let etag = '';
  const newList = async () => {
    const response = await fetch(url, { headers: { 'if-none-match': etag } });
    etag = response.headers.get('etag') ?? '';
    return response.text();
  };
  const ours = await p95(ROLE_CHANGES, async (index) => {
    await delay(20);
    const id = memberId(listed + index + 1);
    return timed(() => {
      newcomers[index]?.addRole(role);
      return until(`${id} is listed`, async () => (await newList()).includes(id));
    });
  });
  return {
    work: `A role change until it is in a list of ${count(listed)}`,
    target: 'p95 100 ms',
    baseline: `${ms(bare)} to fetch it from bare \`node:http\``,
    result: ms(ours),
    holds: ours <= 100,
  };
}
