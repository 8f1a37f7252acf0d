import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { PADDING } from '../../adapters/seven-days/login.ts';
import { SevenDaysSim } from '../support/games/seven-days.ts';

// The baselines: the same work, with nothing of Gatehouse in it.

const BARE_SERVER = `
  require('node:stream/consumers').buffer(process.stdin).then((body) => {
    const headers = { 'content-type': 'text/plain; charset=utf-8', 'content-length': body.length };
    const server = require('node:http').createServer((_, response) => response.writeHead(200, headers).end(body));
    server.listen(0, '127.0.0.1', () => console.log(server.address().port));
  });`;

/** A `node:http` server in a process of its own, which answers every request with these bytes. */
export async function withBareServer<T>(body: string, work: (url: string) => Promise<T>) {
  const child = spawn(process.execPath, ['-e', BARE_SERVER], { stdio: ['pipe', 'pipe', 'inherit'] });
  try {
    child.stdin.end(body);
    const [port] = await once(child.stdout, 'data');
    return await work(`http://127.0.0.1:${Number(port)}/`);
  } finally {
    child.kill();
  }
}

/** A 7 Days to Die server, and a plain socket that types into its console. */
export async function withBareConsole<T>(
  work: (sim: SevenDaysSim, type: (commands: string[]) => void) => Promise<T>,
) {
  const sim = await SevenDaysSim.start({ password: '' });
  const socket = connect({ port: sim.port, host: '127.0.0.1', noDelay: true }).resume();
  try {
    await once(socket, 'connect');
    return await work(sim, (commands) => socket.write([...commands, PADDING].join('\r\n')));
  } finally {
    socket.destroy();
    await sim.stop();
  }
}

/** Logs in with a plain socket, and takes the bytes of the ban list without reading them. */
export async function readListBare({ port, password }: SevenDaysSim) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true });
  socket.write([password, 'ban list', 'finished', PADDING].join('\r\n'));
  let tail = '';
  for await (const chunk of socket) {
    tail = tail.slice(-200) + chunk.toString('latin1', Math.max(0, chunk.length - 1_000));
    if (tail.includes("unknown command 'finished'")) break;
  }
}
