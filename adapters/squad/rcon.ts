import { decodePacket, encodePacket, type Packet } from 'rcon-client/lib/packet.js';
import type { ConnectOptions } from '../adapter.ts';
import { type ConsoleNames, hungUpAtLogin, oversize, wrongGame, wrongPassword } from '../failures.ts';
import { Wire } from '../wire.ts';

/** The longest reply that we ask for, a full server's player list, is some tens of kilobytes. */
const REPLY_BYTES = 4 * 2 ** 20;
export const RCON_NAMES: ConsoleNames = {
  console: "Squad's RCON",
  portSetting: 'Port in Rcon.cfg',
  passwordSetting: 'Password in Rcon.cfg',
};
const TYPE = { reply: 0, push: 1, command: 2, loginResult: 2, login: 3 };
const EMPTY_FRAME_SIZE = 10;
const LARGEST_LOGIN_FRAME = 4096;
/** Follows the second answer to an end marker, outside any frame. */
const LOOSE_BYTES = Buffer.from([0, 1, 0, 0, 0, 0, 0]);

/**
 * Squad's dialect of RCON. `rcon-client` lends only its packet codec: its own connection class returns just
 * the first packet of a reply, drops pushes, and loses its place in the stream at the loose bytes.
 */
export class Rcon {
  readonly wire: Wire;
  readonly #onPush: (text: string) => void;
  #onPacket: ((packet: Packet) => void) | undefined;
  #unread: Buffer = Buffer.alloc(0);
  #loggedIn = false;
  /** Commands have even ids, and each one's end marker the odd id after it. */
  #lastId = 0;
  #answeredMarker: number | undefined;
  #looseBytesDue = false;

  constructor(options: ConnectOptions, onPush: (text: string) => void) {
    this.wire = new Wire({ ...options, limits: { replyBytes: REPLY_BYTES, ...options.limits } }, RCON_NAMES);
    this.#onPush = onPush;
    this.wire.socket.on('data', (chunk: Buffer) => this.#read(chunk));
  }

  logIn(password: string): Promise<void> {
    // Squad answers a bad password by hanging up.
    return this.wire.logIn(
      () => (this.#unread.length > 0 ? wrongGame(RCON_NAMES) : hungUpAtLogin(RCON_NAMES)),
      (done) => {
        this.#onPacket = ({ type, id }): void => {
          if (type !== TYPE.loginResult) return;
          this.#loggedIn = id !== -1;
          if (this.#loggedIn) done();
          else this.wire.fail(wrongPassword(RCON_NAMES));
        };
        this.wire.socket.write(frame(this.#nextId(), TYPE.login, password));
      },
    );
  }

  run(command: string): Promise<string> {
    const parts: Buffer[] = [];
    const reply = this.wire.inTurn(() =>
      this.wire.reply<string>((done) => {
        const id = this.#nextId();
        let bytes = 0;
        this.#onPacket = (packet): void => {
          if (packet.id === id + 1) {
            this.#onPacket = undefined;
            done(Buffer.concat(parts).toString());
          } else if (packet.id === id && packet.payload.length > 0) {
            bytes += packet.payload.length;
            parts.push(packet.payload);
            if (bytes > this.wire.limits.replyBytes) this.wire.fail(oversize());
            else this.wire.progress();
          }
        };
        this.wire.socket.write(
          Buffer.concat([frame(id, TYPE.command, command), frame(id + 1, TYPE.command, '')]),
        );
      }),
    );
    // A failure's stack keeps the packet handler alive for as long as the failure is kept, and the parts with it.
    return reply.finally(() => parts.splice(0));
  }

  #nextId(): number {
    this.#lastId = (this.#lastId % 60_000) + 2;
    return this.#lastId;
  }

  #read(chunk: Buffer): void {
    this.#unread = this.#unread.length > 0 ? Buffer.concat([this.#unread, chunk]) : chunk;
    for (let packet = this.#takePacket(); packet && this.wire.open; packet = this.#takePacket()) {
      if (packet.type === TYPE.push) {
        if (this.#loggedIn) this.#onPush(packet.payload.toString());
        continue;
      }
      if (packet.id % 2 === 1) {
        this.#looseBytesDue = packet.id === this.#answeredMarker;
        this.#answeredMarker = packet.id;
      }
      this.#onPacket?.(packet);
    }
  }

  #takePacket(): Packet | undefined {
    // A real frame of 256 bytes can begin with the same seven, so they are skipped only where they are due.
    if (this.#looseBytesDue) {
      if (this.#unread.length < LOOSE_BYTES.length) return undefined;
      this.#looseBytesDue = false;
      if (LOOSE_BYTES.equals(this.#unread.subarray(0, LOOSE_BYTES.length))) {
        this.#unread = this.#unread.subarray(LOOSE_BYTES.length);
      }
    }
    if (this.#unread.length < 4) return undefined;
    const size = this.#unread.readInt32LE(0);
    if (
      size < EMPTY_FRAME_SIZE ||
      size > (this.#loggedIn ? this.wire.limits.pieceBytes : LARGEST_LOGIN_FRAME)
    ) {
      this.wire.fail(this.#loggedIn && size >= EMPTY_FRAME_SIZE ? oversize() : wrongGame(RCON_NAMES));
      return undefined;
    }
    if (this.#unread.length < size + 4) return undefined;
    const packet = decodePacket(this.#unread);
    this.#unread = this.#unread.subarray(size + 4);
    return packet;
  }
}

function frame(id: number, type: number, body: string): Buffer {
  return encodePacket({ id, type, payload: Buffer.from(body) });
}
