import { GameError } from '../adapter.ts';
import { type ConsoleNames, wrongGame, wrongPassword } from '../failures.ts';
import type { Wire } from '../wire.ts';

export const TELNET_NAMES: ConsoleNames = {
  console: "7 Days to Die's telnet console",
  portSetting: 'TelnetPort in serverconfig.xml',
  passwordSetting: 'TelnetPassword in serverconfig.xml',
};
/** The game can sit on a line of 64 characters or more until further bytes come. It ignores blank lines. */
export const PADDING = '\n'.repeat(1024);
/** The game speaks first. Squad and web servers do not, but give themselves away when sent a word. */
export const NUDGE = 'gatehouse';

const OPENING = /^(?:Please enter password|Too many failed|\*\*\* |\d{4}-\d\d-\d\dT)/;
const OPENING_LENGTH = 'Please enter password'.length;
const LONGEST_GREETING = 65_536;

function lockedOut(): GameError {
  return new GameError(
    'closed',
    'The server turned this machine away, as it does after ten wrong passwords: wait ten seconds and try again.',
  );
}

/** Answers the game's greeting. Sends the password once, since ten failures lock the address out. */
export class Login {
  readonly #wire: Wire;
  readonly #password: string;
  #greeting = '';
  #nudged = false;
  #answered = false;
  #done: () => void = () => {};

  constructor(wire: Wire, password: string) {
    this.#wire = wire;
    this.#password = password;
  }

  async run(): Promise<void> {
    const nudge = setTimeout(() => {
      this.#nudged = !this.#wire.socket.connecting && this.#wire.socket.bytesRead === 0;
      if (this.#nudged) this.#wire.socket.write(`${NUDGE}\r\n`);
    }, this.#wire.limits.connectMs * 0.4);
    try {
      await this.#wire.logIn(
        () => this.#explainHangUp(),
        (done) => {
          this.#done = done;
        },
      );
    } finally {
      clearTimeout(nudge);
    }
  }

  /** Takes a line or part of one. Returns the greeting once it is complete. */
  read(piece: string): string | undefined {
    const text = (this.#greeting + piece.replaceAll('\0', '')).trimStart();
    this.#greeting = text;
    const opened = text.length >= OPENING_LENGTH || text.includes('\n');
    // A game that was only slow to greet us takes the nudge for a first, wrong password.
    const rejections = text.split('Password incorrect').length - 1 - Number(this.#nudged);
    if ((opened && !OPENING.test(text)) || text.length > LONGEST_GREETING)
      this.#wire.fail(wrongGame(TELNET_NAMES));
    else if (rejections > 0 || /^Too many failed/m.test(text)) this.#wire.fail(wrongPassword(TELNET_NAMES));
    else if (/^Press 'help'.*\r?\n/m.test(text)) {
      this.#done();
      return text;
    } else if (!this.#answered && text.startsWith('Please enter password:')) this.#answer();
    return undefined;
  }

  #answer(): void {
    this.#answered = true;
    const line = `${this.#password}\r\n`;
    if (!/^[^\r\n]+$/.test(this.#password)) this.#wire.fail(wrongPassword(TELNET_NAMES));
    else this.#wire.socket.write(Buffer.byteLength(line) < 64 ? line : line + PADDING);
  }

  #explainHangUp(): GameError {
    if (this.#answered)
      return new GameError('closed', 'The server hung up during login: check that it is still running.');
    return this.#nudged || this.#greeting !== '' ? wrongGame(TELNET_NAMES) : lockedOut();
  }
}
