import { ApplicationCommandType as CommandType, InteractionType } from 'discord.js';
import { type Choice, isBranch, type OptionDefinition } from '../limits/commands.ts';
import type { Channel } from '../model/channel.ts';
import type { Member } from '../model/member.ts';
import { Message } from '../model/message.ts';
import { type Caller, deliver } from './deliver.ts';
import { encodeOptions, type OptionValues } from './options.ts';
import type { Reply } from './reply.ts';
import { Resolved } from './resolved.ts';

function named<T extends { name: string }>(candidates: T[], name: string | undefined, call: string): T {
  const match = candidates.find((it) => it.name === name);
  if (match) return match;
  const known = candidates.map((it) => it.name).join(', ') || 'none';
  throw new Error(`${call} is not a registered command. At that place there are: ${known}`);
}

function slashCall(
  { world }: Caller,
  channel: Channel,
  line: string,
  values: OptionValues,
  focused?: string,
) {
  const words = line.replace(/^\//, '').trim().split(/\s+/);
  const name = `/${words.join(' ')}`;
  const resolved = new Resolved(world, channel);
  const descend = (definitions: OptionDefinition[], [word, ...rest]: string[]): object[] => {
    const branches = definitions.filter(isBranch);
    if (word === undefined && branches.length === 0)
      return encodeOptions(name, definitions, values, resolved, focused);
    const branch = named(branches, word, name);
    return [{ name: branch.name, type: branch.type, options: descend(branch.options ?? [], rest) }];
  };
  const slashCommands = world.commands.filter(({ type }) => type === CommandType.ChatInput);
  const command = named(slashCommands, words[0], name);
  const options = descend(command.options ?? [], words.slice(1));
  const data = { id: command.id, name: command.name, type: command.type, options, resolved: resolved.data };
  return { name, channel, data };
}

export async function runCommand(
  caller: Caller,
  channel: Channel,
  line: string,
  values: OptionValues,
): Promise<Reply> {
  return deliver(caller, {
    type: InteractionType.ApplicationCommand,
    ...slashCall(caller, channel, line, values),
  });
}

export async function autocomplete(
  caller: Caller,
  channel: Channel,
  line: string,
  values: OptionValues,
  focused: string,
): Promise<Choice[]> {
  const call = slashCall(caller, channel, line, values, focused);
  const reply = await deliver(caller, { type: InteractionType.ApplicationCommandAutocomplete, ...call });
  return reply.choices;
}

export async function contextMenu(
  caller: Caller,
  fallback: Channel,
  label: string,
  target: Member | Message,
): Promise<Reply> {
  const [type, channel] =
    target instanceof Message ? [CommandType.Message, target.channel] : [CommandType.User, fallback];
  const name = `${CommandType[type]} menu "${label}"`;
  const menus = caller.world.commands.filter((command) => command.type === type);
  const { id } = named(menus, label, name);
  const resolved = new Resolved(caller.world, channel);
  const data = { id, name: label, type, target_id: resolved.add(target), resolved: resolved.data };
  return deliver(caller, { type: InteractionType.ApplicationCommand, name, channel, data });
}
