import { GameError } from '../../adapter.ts';
import { wrongGame } from '../../failures.ts';
import { RCON_NAMES, type Rcon } from './packets.ts';

/** Vanilla has one output buffer for all RCON clients, so another tool's command can blank our reply or add to it. */
const TRIES = 3;

export const UNKNOWN_PLAYER = 'That player does not exist';

/** The phrases that a command's reply may hold, by what each means. */
type Phrases<Meaning extends string> = Record<Meaning, string>;

export interface Reply<Meaning extends string> {
  /** Undefined if the reply held none of the phrases. */
  meaning: Meaning | undefined;
  text: string;
  /** The command was sent more than once, so "nothing changed" may follow a change whose reply was lost. */
  repeated: boolean;
}

/** Runs the game's own commands, whichever plugins have taken their names. */
export class Console {
  /** Paper and Spigot, as opposed to vanilla. */
  readonly hasPlugins: boolean;
  readonly #rcon: Rcon;

  /** Paper needs `minecraft:` before a command to get past plugins such as EssentialsX, and vanilla refuses it. */
  static async open(rcon: Rcon): Promise<Console> {
    const phrases = { known: 'There are', unknown: 'Unknown' };
    const { meaning } = await new Console(rcon, true).order('list', phrases);
    if (!meaning) throw rcon.wire.fail(wrongGame(RCON_NAMES));
    return new Console(rcon, meaning === 'known');
  }

  private constructor(rcon: Rcon, hasPlugins: boolean) {
    this.#rcon = rcon;
    this.hasPlugins = hasPlugins;
  }

  /** Sends a command that is safe to repeat. Its earliest phrase counts, since a reason that follows may hold another. */
  async order<Meaning extends string>(command: string, phrases: Phrases<Meaning>): Promise<Reply<Meaning>> {
    for (let tries = 1; ; tries += 1) {
      const text = await this.#run(command);
      const lowered = text.toLowerCase();
      let meaning: Meaning | undefined;
      let earliest = text.length;
      for (const key in phrases) {
        const at = lowered.indexOf(phrases[key].toLowerCase());
        if (at >= 0 && at < earliest) [meaning, earliest] = [key, at];
      }
      if (meaning || tries === TRIES) return { meaning, text, repeated: tries > 1 };
    }
  }

  /** Undefined if no reply could be parsed. */
  async ask<T>(command: string, parse: (reply: string) => T | undefined): Promise<T | undefined> {
    for (let tries = 0; tries < TRIES; tries += 1) {
      const parsed = parse(await this.#run(command));
      if (parsed !== undefined) return parsed;
    }
    return undefined;
  }

  /** For a list that must not pass for an empty one: if it cannot be parsed, the connection ends. */
  async require<T>(command: string, parse: (reply: string) => T | undefined): Promise<T> {
    const parsed = await this.ask(command, parse);
    if (parsed !== undefined) return parsed;
    const message = `The reply to "${command}" cannot be read: check for a mod that changes it, or another RCON tool that is very busy.`;
    throw this.#rcon.wire.fail(new GameError('closed', message));
  }

  async #run(command: string): Promise<string> {
    const reply = await this.#rcon.run(this.hasPlugins ? `minecraft:${command}` : command);
    return reply.replace(/§./gs, '');
  }
}
