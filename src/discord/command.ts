import type { MemberActor } from '../access/actor.ts';
import type { Level } from '../access/levels.ts';
import type { App } from '../db/app.ts';
import type { Channels } from './channels.ts';
import type { MessageValue, Option, OptionValue, UserValue } from './options.ts';
import type { Response } from './reply.ts';

export interface Context {
  app: App;
  actor: MemberActor;
  channels: Channels;
  registry: Registry;
  /** The `Choice` that was pressed to run this again. */
  answer: string | undefined;
  confirmed: boolean;
  /** The value picked for each `Question` so far, by its field. An option or form field of that name has it too. */
  picked: Partial<Record<string, string>>;
  /** What was typed into the `Form` that this gave before, by field id. */
  form: Partial<Record<string, string>> | undefined;
  /** Shows how long work is going, until the reply replaces it. */
  progress(text: string): void;
}

export type Options = Record<string, OptionValue>;

export interface Command {
  kind: 'slash' | 'user' | 'message';
  name: string;
  description: string;
  /** Whom `/help` shows it to. It guards nothing: the use case does. `group` adds those who run a group. */
  level: Level | 'group' | 'viewer or group';
  options: Record<string, Option<unknown>>;
  run(context: Context, options: Options): Promise<Response>;
}

export interface CommandGroup {
  kind: 'group';
  name: string;
  description: string;
  commands: Command[];
}

/** What a button or a select menu does. */
export interface Action {
  /** Messages already posted carry it, so it never changes. */
  id: string;
  /** The reply replaces the message that was pressed. */
  update?: boolean;
  /** It can be pressed in a DM, so its first argument is the org's id, which `run` is not given. */
  anywhere?: boolean;
  run(context: Context & { args: string[]; values: string[] }): Promise<Response>;
}

export interface Registry {
  commands: (Command | CommandGroup)[];
  actions: Action[];
}

interface Definition<Given> extends Pick<Command, 'name' | 'description' | 'level'> {
  run(context: Context & Given): Promise<Response>;
}

type Values<Declared extends Record<string, Option<unknown>>> = {
  [Name in keyof Declared]: Declared[Name]['value'];
};

// Discord checks a call against the definition that we registered, which is what makes the casts below safe.

export function defineCommand<Declared extends Record<string, Option<unknown>>>(
  definition: Definition<{ options: Values<Declared> }> & { options?: Declared },
): Command {
  return {
    ...definition,
    kind: 'slash',
    options: definition.options ?? {},
    run: (context, options) => definition.run({ ...context, options: options as Values<Declared> }),
  };
}

export function defineUserMenu(definition: Definition<{ user: UserValue }>): Command {
  const run: Command['run'] = (context, { target }) =>
    definition.run({ ...context, user: target as UserValue });
  return { ...definition, kind: 'user', options: {}, run };
}

export function defineMessageMenu(definition: Definition<{ message: MessageValue }>): Command {
  const run: Command['run'] = (context, { target }) =>
    definition.run({ ...context, message: target as MessageValue });
  return { ...definition, kind: 'message', options: {}, run };
}

export function defineGroup(name: string, description: string, commands: Command[]): CommandGroup {
  return { kind: 'group', name, description, commands };
}

export function defineAction(action: Action): Action {
  return action;
}

/** Every command that can be run, by the name that is typed: `ban`, `server add`. */
export function runnable(registry: Registry): Map<string, Command> {
  return new Map(
    registry.commands.flatMap((entry): [string, Command][] =>
      entry.kind === 'group'
        ? entry.commands.map((command) => [`${entry.name} ${command.name}`, command])
        : [[entry.name, entry]],
    ),
  );
}
