import { z } from 'zod';
import { GameError } from '../../adapter.ts';
import { oversize, wrongGame } from '../../failures.ts';
import { parseJson } from '../../json.ts';
import { oneLine } from '../../text.ts';
import type { Wire } from '../../wire.ts';
import { MANAGEMENT_NAMES, type ManagementSocket } from './socket.ts';

const NOTIFICATION = 'minecraft:notification/';
const Fault = z.object({ code: z.number(), message: z.string(), data: z.unknown().optional() });
const WrappedFault = z.object({ error: Fault });
const Message = z.object({
  id: z.unknown().optional(),
  method: z.string().optional(),
  params: z.unknown().optional(),
  result: z.unknown().optional(),
  error: Fault.nullish(),
});
type Message = z.infer<typeof Message>;

export type Answer<T> = { result: T } | { fault: string };

export function stillStarting(): GameError {
  return new GameError('refused', 'The server is still starting: its world has not loaded yet.');
}

/** JSON-RPC over the management port, one call at a time. */
export class Rpc {
  onNotification: (name: string, subject: unknown) => void = () => {};
  readonly #wire: Wire;
  readonly #socket: ManagementSocket;
  #awaited: { id: number; bytes: number; done: (message: Message) => void } | undefined;
  #lastId = 0;

  constructor(wire: Wire, socket: ManagementSocket) {
    this.#wire = wire;
    this.#socket = socket;
    socket.webSocket.on('message', (data) => this.#read(String(data)));
    socket.stream.on('data', (chunk: Buffer) => {
      if (!this.#awaited) return;
      this.#awaited.bytes += chunk.length;
      if (this.#awaited.bytes > wire.limits.replyBytes) wire.fail(oversize());
      else wire.progress();
    });
  }

  /** Calls a method that the server may refuse. A method takes one parameter at most. */
  async attempt<T>(method: string, shape: z.ZodType<T>, ...params: [unknown?]): Promise<Answer<T>> {
    const { result, error } = await this.#wire.inTurn(() =>
      this.#wire.reply<Message>((done) => {
        const id = ++this.#lastId;
        this.#awaited = { id, bytes: 0, done };
        const request = { jsonrpc: '2.0', id, method: `minecraft:${method}` };
        this.#socket.webSocket.send(JSON.stringify(params.length > 0 ? { ...request, params } : request));
      }),
    );
    // The release notes show an error inside `result`, though the game puts it beside.
    const fault = error ?? WrappedFault.safeParse(result).data?.error ?? Fault.safeParse(result).data;
    if (fault) {
      const text = oneLine(typeof fault.data === 'string' ? fault.data : fault.message);
      if (`${fault.message} ${text}`.includes('pre server initialization'))
        throw this.#wire.fail(stillStarting());
      return { fault: text };
    }
    const parsed = shape.safeParse(result);
    if (!parsed.success) throw this.#wire.fail(wrongGame(MANAGEMENT_NAMES));
    return { result: parsed.data };
  }

  /** Calls a method that we cannot go on without, so a refusal ends the connection. */
  async read<T>(method: string, shape: z.ZodType<T>): Promise<T> {
    const answer = await this.attempt(method, shape);
    if ('result' in answer) return answer.result;
    throw this.#wire.fail(
      new GameError('closed', `The server refused to give its ${method}: ${answer.fault}`),
    );
  }

  #read(text: string): void {
    const message = Message.safeParse(parseJson(text)).data;
    if (!message) return void this.#wire.fail(wrongGame(MANAGEMENT_NAMES));
    const { id, method, params, error } = message;
    if (method?.startsWith(NOTIFICATION))
      this.onNotification(method.slice(NOTIFICATION.length), Array.isArray(params) ? params[0] : undefined);
    // A request that the server could not parse is refused with no id.
    else if (!method && this.#awaited && (id === this.#awaited.id || (id === null && error))) {
      this.#awaited.done(message);
      this.#awaited = undefined;
    }
  }
}
