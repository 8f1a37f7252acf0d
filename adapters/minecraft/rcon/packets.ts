import { decodePacket, encodePacket, type Packet } from 'rcon-client/lib/packet.js';
import type { ConnectOptions } from '../../adapter.ts';
import { type ConsoleNames, oversize, wrongGame, wrongPassword } from '../../failures.ts';
import { Wire } from '../../wire.ts';

export const RCON_NAMES: ConsoleNames = {
  console: "Minecraft's RCON",
  portSetting: 'rcon.port in server.properties',
  passwordSetting: 'rcon.password in server.properties',
};
const TYPE = { reply: 0, command: 2, loginResult: 2, login: 3, endMarker: 100 };
/** The game cuts a reply into pieces of this many UTF-16 units, each of which takes up to three bytes. */
const PIECE_UNITS = 4096;
const FRAME_SIZE = { empty: 10, largest: 10 + 3 * PIECE_UNITS };

/**
 * Minecraft's dialect of RCON. The game hangs up unless each read holds exactly one packet, so nothing is sent
 * until the last packet has been answered. `rcon-client` lends only its codec, as it returns just the first piece.
 */
export class Rcon {
  readonly wire: Wire;
  #onPacket: ((packet: Packet) => void) | undefined;
  #unread: Buffer = Buffer.alloc(0);
  #lastId = 0;

  constructor(options: ConnectOptions) {
    this.wire = new Wire(options, RCON_NAMES);
    this.wire.socket.on('data', (chunk: Buffer) => this.#read(chunk));
  }

  logIn(password: string): Promise<void> {
    return this.wire.logIn(
      () => wrongGame(RCON_NAMES),
      (done) => {
        // Other games put an empty reply before the result.
        this.#onPacket = ({ type, id }): void => {
          if (type !== TYPE.loginResult) this.wire.fail(wrongGame(RCON_NAMES));
          else if (id === -1) this.wire.fail(wrongPassword(RCON_NAMES));
          else done();
        };
        this.#send(TYPE.login, password);
      },
    );
  }

  run(command: string): Promise<string> {
    const pieces: string[] = [];
    const exchange = (done: (reply: string) => void): void => {
      const commandId = this.#send(TYPE.command, command);
      let markerId: number | undefined;
      let bytes = 0;
      this.#onPacket = ({ id, payload }): void => {
        if (id === markerId) done(pieces.join(''));
        if (id !== commandId) return;
        const piece = payload.toString();
        pieces.push(piece);
        bytes += payload.length + FRAME_SIZE.empty;
        if (bytes > this.wire.limits.replyBytes) return void this.wire.fail(oversize());
        this.wire.progress();
        if (markerId !== undefined) return;
        // A full piece may or may not be the last. The answer to a request of an unknown type comes after them all.
        if (piece.length >= PIECE_UNITS) markerId = this.#send(TYPE.endMarker, '');
        else done(piece);
      };
    };
    return this.wire.inTurn(() => this.wire.reply(exchange)).finally(() => pieces.splice(0));
  }

  #send(type: number, body: string): number {
    this.#lastId = (this.#lastId % 1_000_000) + 1;
    this.wire.socket.write(encodePacket({ id: this.#lastId, type, payload: Buffer.from(body) }));
    return this.#lastId;
  }

  #read(chunk: Buffer): void {
    this.#unread = this.#unread.length > 0 ? Buffer.concat([this.#unread, chunk]) : chunk;
    while (this.wire.open && this.#unread.length >= 4) {
      const size = this.#unread.readInt32LE(0);
      if (size < FRAME_SIZE.empty || size > FRAME_SIZE.largest) this.wire.fail(wrongGame(RCON_NAMES));
      if (!this.wire.open || this.#unread.length < size + 4) return;
      const packet = decodePacket(this.#unread);
      this.#unread = this.#unread.subarray(size + 4);
      this.#onPacket?.(packet);
    }
  }
}
