import type { Adapter, ConnectionOption, ServerOptions } from '../../adapters/adapter.ts';
import { adapterFor, connectionOptions } from '../../adapters/registry.ts';
import type { Server } from '../db/tables.ts';
import { quoted } from '../identifiers/parse.ts';
import { invalid } from '../platform/errors.ts';

/** A game's own connection options as staff typed them. `none` clears one. */
export type TypedOptions = Readonly<Record<string, string | undefined>>;

/** Gives `before` with the typed values in it, and refuses any that the game does not have or would not use. */
export function applyOptions(
  adapter: Adapter,
  before: ServerOptions,
  typed: TypedOptions = {},
): ServerOptions {
  const options = { ...before };
  for (const [name, text] of Object.entries(typed)) {
    if (text === undefined) continue;
    const option = adapter.options?.find((each) => each.name === name);
    if (!option) throw invalid(name, `${adapter.title} has no ${name} option. Leave it out.`);
    if (text.trim().toLowerCase() === 'none') delete options[name];
    else options[name] = readValue(option, text.trim());
  }
  const chosen = chosenOptions(adapter, options);
  for (const [name, { option, choice, purpose }] of Object.entries(adapter.optionNeeds ?? {})) {
    if (options[name] === undefined || chosen[option] === choice) continue;
    if (typed[name] !== undefined)
      throw invalid(
        name,
        `A ${name} is only for ${purpose}, which this connection does not use. Set ${option} to ${choice}, or leave the ${name} out.`,
      );
    delete options[name];
  }
  return options;
}

function readValue({ name, description, choices, read }: ConnectionOption, text: string): string {
  const known = Object.keys(choices ?? {});
  const value = choices ? known.find((choice) => choice === text.toLowerCase()) : read?.(text);
  if (value !== undefined) return value;
  throw invalid(
    name,
    `${quoted(text)} is not a ${name}. ${choices ? `Choose ${known.join(' or ')}` : description}.`,
  );
}

/** The options that staff choose, with their defaults, and without those that a login pins. */
export function chosenOptions(adapter: Adapter, options: ServerOptions): ServerOptions {
  const chosen = (adapter.options ?? []).filter(({ pinned }) => !pinned);
  return Object.fromEntries(
    chosen.flatMap(({ name, choices = {} }) => {
      const value = options[name] ?? Object.keys(choices)[0];
      return value === undefined ? [] : [[name, value]];
    }),
  );
}

/** The console that these options choose. */
export function consoleOf({ game, options }: Pick<Server, 'game' | 'options'>): {
  name: string;
  defaultPort?: number;
} {
  const adapter = adapterFor(game);
  return adapter.consoleFor?.(options) ?? { name: adapter.consoleName, defaultPort: adapter.defaultPort };
}

/** Picks the games' own options out of a command's or a request's fields. */
export function optionsAmong(fields: object): TypedOptions {
  const names = connectionOptions().map(({ name }) => name);
  return Object.fromEntries(Object.entries(fields).filter(([name]) => names.includes(name)));
}
