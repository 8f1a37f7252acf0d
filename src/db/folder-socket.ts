import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import { messageOf, StartupError } from '../platform/errors.ts';

/** The process that has the embedded database open answers for it: one word in, and JSON out. */
export type Answerer = (question: string) => Promise<unknown>;

const QUESTION_WITHIN_MS = 5_000;

/** Undefined when nothing listens there. */
export async function reach(address: string): Promise<Socket | undefined> {
  const socket = connect(address);
  return once(socket, 'connect').then(
    () => socket,
    () => undefined,
  );
}

export function answerOn(socket: Socket, answerer: Answerer): void {
  socket.on('error', () => socket.destroy());
  socket.setTimeout(QUESTION_WITHIN_MS, () => socket.destroy());
  socket.once('data', async (question) => {
    socket.setTimeout(0);
    const reply = await answerer(String(question)).then(
      (answer) => ({ answer }),
      (error: unknown) => ({ error: messageOf(error) }),
    );
    socket.end(JSON.stringify(reply), () => socket.destroy());
  });
}

export async function askOn(socket: Socket, question: string): Promise<unknown> {
  socket.write(question);
  const reply: { answer?: unknown; error?: string } = await text(socket)
    .then(JSON.parse)
    .catch(() => ({
      error:
        'The Gatehouse that has the data folder is starting, stopping or restoring: try again in a moment.',
    }));
  if (reply.error) throw new StartupError(reply.error);
  return reply.answer;
}
