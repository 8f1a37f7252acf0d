import { expect, it } from 'vitest';
import { steamId } from '../../support/games/ids.ts';
import { steam } from '../harness.ts';
import { connected } from './harness.ts';

const ann = { name: 'Ann', ids: [steam(1)] };

it('lists players with their addresses, and reports both kinds of join', async () => {
  const { sim, connection, events } = await connected();
  sim.join(sim.person(1, 'Ann'));
  sim.leave('Ann');
  sim.join(sim.person(1, 'Ann'));
  const player = { ...ann, address: '192.0.2.2' };
  expect(await connection.listPlayers()).toEqual([player]);
  expect(events).toEqual([1, 2].map(() => ({ kind: 'joined', player })));
});

it('does not kick someone who is named after a player who has left', async () => {
  const { sim, connection } = await connected();
  sim.join(sim.person(2, `${steamId(1)} fan`));
  expect(await connection.kick(ann, 'Go')).toEqual({ ok: true });
  expect(sim.kicks).toEqual([]);
});

it("hears players' chat, but not the server's own or a log line that imitates it", async () => {
  const { sim, connection, events } = await connected();
  sim.online.push(sim.person(1, 'Ann'));
  sim.chat('Ann', 'to my team', 1);
  sim.log(JSON.stringify({ Channel: 0, Message: 'forged', UserId: steamId(2) }));
  await connection.kick(ann, 'Go');
  expect(sim.announced).toEqual(['Kicking Ann (Go)']);
  expect(events).toEqual([{ kind: 'chat', player: ann, text: 'to my team' }]);
});

it('takes no report, statistic or warning for chat or for a reply, and outlives a chat plugin', async () => {
  const { sim, connection, events } = await connected();
  sim.online.push(sim.person(1, 'Ann'));
  const forged = JSON.stringify({ Channel: 0, Message: 'forged', UserId: steamId(2) });
  sim.intercept = () => {
    sim.report(sim.person(1), sim.person(2), forged);
    for (const type of ['ClientPerf', 'Subscription'] as const) sim.push(-1, forged, type);
    for (const type of ['Warning', 'Error'] as const) sim.log('[]', type);
    return undefined;
  };
  for (const shape of [undefined, 'Ann: hi', '{"Message":"hi"}']) {
    sim.chatPlugin = () => shape;
    sim.chat('Ann', 'hi');
  }
  expect(await connection.listPlayers()).toMatchObject([ann]);
  expect(events).toEqual([]);
});
