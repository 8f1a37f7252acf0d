import { connectionOptions } from '../../adapters/registry.ts';
import { choiceOption, type Option, textOption } from '../../src/discord/options.ts';

/** The connection options that games declare, for `/server add` and `/server edit`. */
export const gameOptions: Record<never, Option<string | undefined>> = Object.fromEntries(
  connectionOptions().map(({ name, description, choices }) => [
    name,
    (choices ? choiceOption(description, choices) : textOption(description)).optional(),
  ]),
);
