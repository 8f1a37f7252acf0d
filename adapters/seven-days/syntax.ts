import type { BanTarget, GameId, GameIdType, GiveWay, Outcome } from '../adapter.ts';
import { oneLine } from '../text.ts';

const PLATFORMS: { type: GameIdType; prefix: string; shape: RegExp }[] = [
  { type: 'steam_id', prefix: 'Steam_', shape: /^\d{17}$/ },
  { type: 'eos_id', prefix: 'EOS_', shape: /^[0-9a-f]{1,64}$/i },
  { type: 'xbl_id', prefix: 'XBL_', shape: /^[^\s"\p{C}]{1,100}$/u },
  { type: 'psn_id', prefix: 'PSN_', shape: /^\d{1,32}$/ },
];

/** The two frames that a batch of bans costs are then 4% of the game's. Any batch gives way to a new ban. */
export const BATCH_SIZE = 48;

/** Gives each item's command until it is time to give way, and always the first's. Notes in `sent` which it gave. */
export function* commandsUntil<Item>(
  giveWay: GiveWay | undefined,
  items: Iterable<Item>,
  commandOf: (item: Item) => string,
  sent: Item[],
): Generator<string> {
  for (const item of items) {
    sent.push(item);
    yield commandOf(item);
    if (giveWay?.()) return;
  }
}

export const UNKNOWN_ID: Outcome = {
  ok: false,
  error: '7 Days to Die does not know that kind of id: use a Steam, EOS, XBL or PSN id.',
};

/** The id as the console writes it, or undefined when it is not safe to put in a command. */
export function toUserId({ type, value }: BanTarget): string | undefined {
  const platform = PLATFORMS.find((known) => known.type === type);
  return platform?.shape.test(value) ? platform.prefix + value : undefined;
}

/** Gives no id for `<unknown>`, or for a platform that we do not have. */
export function fromUserId(userId: string): GameId | undefined {
  const platform = PLATFORMS.find(({ prefix }) => userId.startsWith(prefix));
  return platform && { type: platform.type, value: userId.slice(platform.prefix.length) };
}

export function fromUserIds(userIds: Iterable<string>): GameId[] {
  return [...userIds].flatMap((userId) => fromUserId(userId) ?? []);
}

/** One argument. A line break left in it would start a new command with full rights. */
export function quote(text: string): string {
  return `"${oneLine(text).replaceAll('"', '""')}"`;
}

/** A well-formed id that no player has. */
export const NOBODY: GameId = { type: 'eos_id', value: '0'.repeat(32) };
