import { inspect } from 'node:util';
import { expect, it } from 'vitest';
import { selfSigned } from '../../support/games/minecraft/certificate.ts';
import { NOW } from '../harness.ts';
import { connected, dialRust, startRust } from './harness.ts';

it.each(['a#b?c', 'back\\slash"{x}', 'two words', '100%25/../x', 'pässwörd✓'])(
  'sends the password %s as it is',
  async (password) => {
    const { connection } = await connected({ password });
    expect(await connection.describe()).toBe('Simulated Rust (Rust 2615.274.1)');
  },
);

it('tries a wrong password once, and keeps it out of the error', async () => {
  const sim = await startRust();
  const error = await dialRust(sim, { password: 'not-the-one' }).catch((thrown: unknown) => thrown);
  expect(error).toMatchObject({ kind: 'password', guessed: false });
  expect(inspect(error, { depth: 9, showHidden: true })).not.toContain('not-the-one');
  expect(sim.gate.wrongPasswords).toBe(1);
});

it('does not send a password that would end the request line', async () => {
  const sim = await startRust();
  await expect(dialRust(sim, { password: 'x HTTP/1.1\r\nX: y' })).rejects.toThrow(/line break/);
  expect(sim.gate.wrongPasswords + sim.logins).toBe(0);
});

it('explains that a common password turns RCON off', async () => {
  await expect(dialRust(await startRust({ password: 'ChangeMe' }))).rejects.toThrow(/turns RCON off/);
});

it('does not take a refusal for coming too soon as a wrong password', async () => {
  const { sim } = await connected();
  await expect(dialRust(sim)).rejects.toMatchObject({ kind: 'closed' });
});

it('says so when the port is not WebRCON', async () => {
  const sim = await startRust();
  sim.fault = 'garbage';
  await expect(dialRust(sim)).rejects.toMatchObject({ kind: 'wrong_game' });
});

it('waits on one connection while the map is made, however often it is asked', async () => {
  const sim = await startRust({ resetFrees: false });
  sim.makingMap = true;
  for (let tries = 0; tries < 6; tries++)
    await expect(dialRust(sim, { limits: { replyMs: 10 } })).rejects.toThrow(/still making its map/);
  sim.makingMap = false;
  expect(await (await dialRust(sim)).listPlayers()).toEqual([]);
  expect([sim.logins, sim.gate.overLimits]).toEqual([1, 0]);
});

it('frees its place when it closes, without waiting for the game', async () => {
  let seconds = 0;
  const sim = await startRust({ now: () => new Date(NOW.getTime() + seconds * 1000) });
  for (; seconds < 12; seconds += 2) {
    await (await dialRust(sim)).close();
    await expect.poll(() => sim.connections, { interval: 2 }).toBe(0);
  }
  expect(sim.logins).toBe(6);
});

it('does not take a busy log for an answer', async () => {
  const { sim, connection } = await connected({}, { limits: { replyMs: 400 } });
  sim.makingMap = true;
  const chatter = setInterval(() => sim.log('Saving 120,000 entities'), 5);
  await expect(connection.listPlayers().finally(() => clearInterval(chatter))).rejects.toMatchObject({
    kind: 'timeout',
  });
});

it('gives up on a reply that is larger than any real one', async () => {
  const { sim, bans } = await connected({}, { limits: { replyBytes: 10_000 } });
  sim.intercept = () => ['x'.repeat(20_000)];
  await expect(bans.list()).rejects.toMatchObject({ kind: 'oversize' });
});

it('speaks TLS to a server with rcon.ssl, and sends the password only to the certificate that was pinned', async () => {
  let seconds = 0;
  const sim = await startRust({ console: 'ssl', now: () => new Date(NOW.getTime() + seconds * 1000) });
  const fingerprint = sim.certificate?.fingerprint ?? '';
  for (; seconds < 12; seconds += 2) {
    const connection = await dialRust(sim);
    expect([connection.pins, await connection.listPlayers()]).toEqual([{ fingerprint }, []]);
    await connection.close();
    await expect.poll(() => sim.connections, { interval: 2 }).toBe(0);
  }
  await expect(dialRust(sim, { password: 'wrong' })).rejects.toMatchObject({ kind: 'password' });
  sim.certificate = selfSigned();
  const pinned = dialRust(sim, { password: 'wrong', options: { encryption: 'on', fingerprint } });
  await expect(pinned).rejects.toThrow(`fingerprint:${sim.certificate.fingerprint}`);
  expect(sim.gate.wrongPasswords).toBe(1);
});

it.each([
  ['ssl', 'off', 'encryption:on'],
  ['web', 'on', 'encryption:off'],
  ['source', 'off', 'rcon.web is 1'],
] as const)(
  'says what to change when the console is %s and encryption is %s',
  async (console, encryption, advice) => {
    const sim = await startRust({ console });
    await expect(dialRust(sim, { options: { encryption } })).rejects.toThrow(advice);
    expect(sim.gate.wrongPasswords).toBe(0);
  },
);
