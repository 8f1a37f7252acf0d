import type { Socket } from 'node:net';
import { StringDecoder } from 'node:string_decoder';
import { ChoppyWriter } from './sim.ts';

export interface TelnetHost {
  password: string;
  /** Counts an attempt. */
  logIn(password: string): 'ok' | 'wrong' | 'locked';
  enqueue(peer: TelnetPeer, line: string): void;
}

const STALL_LENGTH = 64;
const BANNER = [
  '*** Connected with 7DTD server.',
  '*** Server version: V 2.5 (b32) Compatibility Version: V 2.5',
  '*** Dedicated server only build',
  '',
  'Server port: 26900',
  'Game name:   Simulated',
  '',
  "Press 'help' to get a list of all commands. Press 'exit' to end session.",
  '',
];

/** The server's end of one telnet connection. */
export class TelnetPeer {
  readonly socket: Socket;
  loggedIn = false;
  wantsLogs = true;
  saidExit = false;
  readonly #host: TelnetHost;
  readonly #out: ChoppyWriter;
  readonly #decoder = new StringDecoder('utf8');
  #input = '';

  constructor(socket: Socket, host: TelnetHost) {
    this.socket = socket;
    this.#host = host;
    this.#out = new ChoppyWriter(socket);
    this.#out.write('\0\0');
    if (host.password === '') this.#welcome();
    else this.send(['Please enter password:', '\0'.repeat(2)]);
  }

  send(lines: string[]) {
    if (lines.length > 0) this.#out.write(`${lines.join('\r\n')}\r\n`);
  }

  read(chunk: Buffer) {
    this.#input += this.#decoder.write(chunk);
    for (let end = this.#input.search(/[\r\n]/); end >= 0; end = this.#input.search(/[\r\n]/)) {
      // A long line waits until as much again has come after it.
      if (end >= STALL_LENGTH && this.#input.length - end < STALL_LENGTH) return;
      const line = this.#input.slice(0, end);
      this.#input = this.#input.slice(end).replace(/^[\r\n]+/, '');
      if (line.trim() !== '') this.#take(line);
    }
  }

  #take(line: string) {
    if (this.loggedIn) {
      this.#host.enqueue(this, line);
      if (line !== 'exit') return;
      this.saidExit = true;
      return this.#out.end();
    }
    const result = this.#host.logIn(line);
    if (result === 'wrong') return this.send(['Password incorrect, please enter password:']);
    if (result === 'locked') {
      this.send(['Too many failed login attempts!']);
      return this.#out.end();
    }
    this.send(['Logon successful.', '', '']);
    this.#welcome();
  }

  #welcome() {
    this.loggedIn = true;
    this.send(BANNER);
  }
}
