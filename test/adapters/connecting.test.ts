import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { adapterFor } from '../../adapters/registry.ts';
import { dial, NOW, sevenDays, squad, startSim } from './harness.ts';

it('names the games that exist when asked for another', () => {
  expect(() => adapterFor('chess')).toThrow('use squad or 7dtd');
});

describe.each([
  ['squad', '7dtd', 'Simulated Squad (v9.0)'],
  ['7dtd', 'squad', '7 Days to Die V 2.5 (b32)'],
])('%s', (game, otherGame, description) => {
  it('logs in with a long password that is not ASCII', async () => {
    const connection = await dial(game, await startSim(game, { password: 'пароль "x" '.repeat(9) }));
    expect(await connection.describe()).toBe(description);
  });

  it('tries a wrong password once, and does not repeat it in the message', async () => {
    const sim = await startSim(game);
    const error = await dial(game, sim, { password: 'hunter2' }).catch((thrown) => thrown);
    expect(error.kind).toBe('password');
    expect(error.message).not.toContain('hunter2');
    await expect.poll(() => sim.connections).toBe(0);
    expect(sim.logins).toBe(1);
  });

  it('is refused while the server is down, and connects once it is back', async () => {
    const sim = await startSim(game);
    await sim.down();
    await expect(dial(game, sim)).rejects.toMatchObject({ kind: 'refused' });
    await sim.up();
    expect(await (await dial(game, sim)).listPlayers()).toEqual([]);
  });

  it("recognises the other game's port", async () => {
    await expect(dial(game, await startSim(otherGame))).rejects.toMatchObject({ kind: 'wrong_game' });
  });

  it('recognises a web server', async () => {
    const server = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const { port } = server.address() as AddressInfo;
    await expect(dial(game, { port, password: 'x' })).rejects.toMatchObject({ kind: 'wrong_game' });
  });

  it.each([
    ['hang', 'timeout'],
    ['reset', 'closed'],
    ['garbage', 'wrong_game'],
  ] as const)('reports a login that meets %s as %s', async (fault, kind) => {
    const sim = await startSim(game);
    sim.fault = fault;
    await expect(
      dial(game, sim, { limits: { connectMs: fault === 'hang' ? 200 : 5000 } }),
    ).rejects.toMatchObject({ kind });
    await expect.poll(() => sim.connections).toBe(0);
  });

  it.each(['hang', 'reset', 'garbage'] as const)(
    'ends the connection and all queued calls on %s',
    async (fault) => {
      const sim = await startSim(game);
      const connection = await dial(game, sim, { limits: { replyMs: 200 } });
      sim.fault = fault;
      const results = await Promise.allSettled([connection.describe(), connection.listPlayers()]);
      const reason = await connection.closed;
      expect(results).toEqual([
        { status: 'rejected', reason },
        { status: 'rejected', reason },
      ]);
      await expect.poll(() => sim.connections).toBe(0);
    },
  );

  it('stops connecting when aborted, before or during the login', async () => {
    const sim = await startSim(game);
    sim.fault = 'hang';
    const controller = new AbortController();
    const connecting = dial(game, sim, { signal: controller.signal });
    await expect.poll(() => sim.connections).toBe(1);
    controller.abort();
    await expect(connecting).rejects.toMatchObject({ kind: 'closed' });
    await expect(dial(game, sim, { signal: controller.signal })).rejects.toMatchObject({ kind: 'closed' });
  });

  it('finishes a call in flight on closing, refuses later ones, and leaves no timer', async () => {
    const sim = await startSim(game);
    const timers = ['setTimeout', 'setInterval'] as const;
    const started = timers.map((name) => vi.spyOn(globalThis, name));
    onTestFinished(() => void vi.restoreAllMocks());
    const connection = await dial(game, sim);
    const inFlight = connection.describe();
    await connection.close();
    expect(await inFlight).toBe(description);
    await expect(connection.listPlayers()).rejects.toMatchObject({ kind: 'closed' });
    const long = started.flatMap(({ mock }) =>
      mock.results.filter((_, call) => Number(mock.calls[call]?.[1]) >= 1000),
    );
    expect(long.length).toBeGreaterThan(2);
    expect(long.filter(({ value }) => !value._destroyed)).toEqual([]);
  });
});

describe('Squad', () => {
  it('understands a password rejected with id -1', async () => {
    const sim = await startSim('squad', { rejectsWithPacket: true });
    await expect(dial('squad', sim, { password: 'no' })).rejects.toMatchObject({ kind: 'password' });
  });

  it('notices being evicted by a newer connection', async () => {
    const { sim, connection } = await squad();
    await dial('squad', sim);
    expect((await connection.closed).kind).toBe('closed');
  });

  it('speaks before an idle connection would be dropped', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    onTestFinished(() => void vi.useRealTimers());
    const { sim, connection } = await squad();
    vi.advanceTimersByTime(239_000);
    await connection.close();
    expect(sim.commands).toEqual(['ShowServerInfo']);
  });

  it('recognises another game that speaks RCON', async () => {
    const { sim, connection } = await squad();
    sim.intercept = () => 'Unknown command';
    await expect(connection.describe()).rejects.toMatchObject({ kind: 'wrong_game' });
  });
});

describe('7 Days to Die', () => {
  it('starts at the banner when the server has no password', async () => {
    const sim = await startSim('7dtd', { password: '' });
    expect(await (await dial('7dtd', sim, { password: 'unused' })).listPlayers()).toEqual([]);
    expect(sim.commands).toEqual(['lp']);
  });

  it.each(['', 'a\nb'])('does not send the unusable password %j', async (password) => {
    const sim = await startSim('7dtd');
    await expect(dial('7dtd', sim, { password })).rejects.toMatchObject({ kind: 'password' });
    expect(sim.logins).toBe(0);
  });

  it('explains a lock-out, which passes', async () => {
    let now = NOW;
    const sim = await startSim('7dtd', { now: () => now });
    for (let attempt = 0; attempt < 10; attempt++) {
      await expect(dial('7dtd', sim, { password: 'no' })).rejects.toMatchObject({ kind: 'password' });
    }
    await expect(dial('7dtd', sim)).rejects.toThrow('wait ten seconds');
    now = new Date(NOW.getTime() + 10_000);
    expect(await (await dial('7dtd', sim)).listPlayers()).toEqual([]);
  });

  it('leaves with exit', async () => {
    const { sim, connection } = await sevenDays();
    await connection.close();
    await expect.poll(() => sim.connections).toBe(0);
    expect([sim.commands, sim.rudeExits]).toEqual([['exit'], 0]);
  });

  it('times out a dead request however much the log chatters', async () => {
    const { sim, bans } = await sevenDays({}, { replyMs: 200 });
    sim.intercept = () => [];
    const chatter = setInterval(() => sim.log('Boom\r\n  at Some.Stack.Trace ()', 'EXC'), 5);
    onTestFinished(() => clearInterval(chatter));
    await expect(bans.list()).rejects.toMatchObject({ kind: 'timeout' });
  });

  it.each([
    ['one endless line', 'x'.repeat(20_000)],
    ['a flood of lines that nobody asked for', '\r\nnoise'.repeat(5000)],
  ])('hangs up on %s', async (_, text) => {
    const { sim, connection } = await sevenDays({}, { replyBytes: 10_000 });
    sim.log(text);
    expect((await connection.closed).kind).toBe('oversize');
  });
});
