import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { startWorld } from '../support/harness.ts';

it('answers a health check in HTTP/1.0 with no Host, as HAProxy sends it', async () => {
  const world = await startWorld({ env: { DISCORD_TOKEN: '' }, setUp: false });
  const socket = connect(world.bot.app.settings.httpPort, '127.0.0.1');
  socket.write('GET /healthz HTTP/1.0\r\n\r\n');
  expect(await text(socket)).toMatch(/^HTTP\/1.1 200 .*ok\n$/s);
});
