import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { ApplicationCommandOptionType as Type } from 'discord.js';
import type { OptionDefinition, OptionValues } from '../support/discord/index.ts';
import type { World } from '../support/world.ts';

export function findNamed<Item>(items: Iterable<Item>, typed: string, nameOf: (item: Item) => string) {
  const all = [...items];
  const found = all.find((item) => nameOf(item).toLowerCase() === typed.replace(/^[@#]/, '').toLowerCase());
  if (!found) throw new Error(`There is no "${typed}". There are: ${all.map(nameOf).join(', ')}`);
  return found;
}

export const findMember = ({ guild }: World, typed: string) =>
  findNamed(guild.members.values(), typed, ({ username }) => username);
export const findRole = ({ guild }: World, typed: string) =>
  findNamed(guild.roles.values(), typed, ({ name }) => name);

/** Reads `/ban player:… reason:two words` as Discord's own client would. */
export function readCommand(world: World, line: string): { name: string; options: OptionValues } {
  const [first = '', second = ''] = line.slice(1).split(/\s+/);
  const command = findNamed(world.discord.commands, first, ({ name }) => name);
  const subcommands = (command.options ?? []).filter(({ type }) => type === Type.Subcommand);
  const sub = subcommands.length > 0 ? findNamed(subcommands, second, ({ name }) => name) : undefined;
  const definitions = (sub ?? command).options ?? [];
  const name = sub ? `${command.name} ${sub.name}` : command.name;

  const names = definitions.map((option) => option.name);
  const [stray, ...parts] = line
    .replace(sub ? /^\S+\s+\S+/ : /^\S+/, '')
    .split(new RegExp(`\\s(${names.join('|') || '$^'}):`));
  if (stray?.trim())
    throw new Error(`/${name} takes ${names.map((each) => `${each}:…`).join(' ') || 'no options'}`);
  const options: OptionValues = {};
  for (let index = 0; index < parts.length; index += 2) {
    const option = findNamed(definitions, parts[index], (each) => each.name);
    options[option.name] = readValue(world, option, parts[index + 1].trim());
  }
  return { name, options };
}

function readValue(world: World, { type }: OptionDefinition, typed: string) {
  if (type === Type.Integer) return Number(typed);
  if (type === Type.Boolean) return /^(true|yes)$/i.test(typed);
  if (type === Type.User) return findMember(world, typed);
  if (type === Type.Role) return findRole(world, typed);
  if (type === Type.Channel) return findNamed(world.guild.channels.values(), typed, ({ name }) => name);
  if (type === Type.Attachment) return { name: basename(typed), data: readFileSync(typed) };
  const members = [...world.guild.members.values()];
  return typed.replace(
    /@(\w+)/g,
    (all, username) => members.find((member) => member.username === username)?.mention ?? all,
  );
}
