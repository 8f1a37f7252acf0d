// The database's thread.
import { parentPort, workerData } from 'node:worker_threads';
import { type Halt, startEngine } from './engine.ts';
import type { Answer, Request } from './messages.ts';
import { Statements } from './statements.ts';

function send(answer: Answer): void {
  parentPort?.postMessage(answer, answer.kind === 'result' ? [answer.bytes.buffer] : []);
}

const halt: Halt = (cause) => {
  send({ kind: 'halted', cause });
  // In a worker, this ends the thread alone.
  process.exit(1);
};

const pglite = await startEngine(String(workerData), halt);
const statements = new Statements(pglite);
parentPort?.on('message', async (request: Request) => {
  if (request.kind === 'query') return send(await statements.run(request.sql, request.values));
  await pglite.close();
  process.exit(0);
});
send({ kind: 'ready' });
