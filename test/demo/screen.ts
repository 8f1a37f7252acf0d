import type { MessageView } from '../support/discord/index.ts';
import { buttonsIn } from '../support/discord/model/message-view.ts';
import type { World } from '../support/world.ts';

const UNITS = [
  ['day', 86_400],
  ['hour', 3_600],
  ['minute', 60],
] as const;

function relative(seconds: number) {
  const [unit, size] = UNITS.find(([, each]) => Math.abs(seconds) >= each) ?? [];
  return unit ? new Intl.RelativeTimeFormat('en').format(Math.round(seconds / size), unit) : 'just now';
}

/** A message as a reader of Discord would see it: names for mentions, dates for timestamps, and no markup. */
export function asRead(world: World, message: MessageView) {
  const { guild, clock } = world;
  const text = message.text
    .replace(/(?<!\\)<@&(\d+)>/g, (_all, id) => `@${guild.roles.get(id)?.name ?? id}`)
    .replace(/(?<!\\)<@(\d+)>/g, (_all, id) => `@${guild.members.get(id)?.username ?? id}`)
    .replace(/(?<!\\)<#(\d+)>/g, (_all, id) => `#${guild.channels.get(id)?.name ?? id}`)
    .replace(/(?<!\\)<t:(\d+):R>/g, (_all, at) => relative(at - clock.now().getTime() / 1_000))
    .replace(/(?<!\\)<t:(\d+):f>/g, (_all, at) =>
      new Date(at * 1_000).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' }),
    )
    .replace(/(?<!\\)(\*\*|`)|^-# /gm, '')
    .replace(/\\([^\p{L}\p{N}\s])/gu, '$1');
  const menu = message.components.flatMap((row) => row.components).find((each) => 'options' in each);
  return [
    ...text.split('\n'),
    ...message.files.map(({ name, data }) => `📎 ${name} (${data.length} bytes)`),
    ...(menu ? [`[▾ ${menu.options.map(({ label }) => label).join(' | ')}]`] : []),
    ...(message.buttons.length > 0 ? [message.buttons.map((label) => `[${label}]`).join(' ')] : []),
    ...buttonsIn(message.components).flatMap(({ url }) => url ?? []),
  ];
}

/** Prints what the people and the games of the demo see. */
export class Screen {
  readonly #world: World;
  readonly #print: (line: string) => void;
  readonly #seen = new Set<MessageView>();
  /** The messages shown so far, newest first. */
  readonly shown: MessageView[] = [];

  constructor(world: World, print: (line: string) => void) {
    this.#world = world;
    this.#print = print;
  }

  say(line = '') {
    this.#print(line);
  }

  show(message: MessageView, heading?: string) {
    this.shown.unshift(message);
    if (heading) this.say(heading);
    for (const line of asRead(this.#world, message)) this.say(`  ${line}`);
  }

  /** Shows the channel messages and DMs that have arrived since the last call, or only notes them. */
  news({ quietly = false } = {}) {
    const { log, linkChannel, guild } = this.#world;
    const places = [
      ...[log, linkChannel].map((channel) => ({ heading: `#${channel.name}`, messages: channel.messages })),
      ...[...guild.members.values()].map((member) => ({
        heading: `DM to ${member.username}`,
        messages: member.dms,
      })),
    ];
    for (const { heading, messages } of places) {
      for (const message of messages.filter((each) => !this.#seen.has(each))) {
        this.#seen.add(message);
        if (!quietly) this.show(message, heading);
      }
    }
  }
}
