import { z } from 'zod';
import type { GameEvent, OnlinePlayer } from '../adapter.ts';
import { isSteamId, jsonReply, parseKeepingIds, steamId } from './syntax.ts';
import type { Push } from './webrcon.ts';

const playerListSchema = z.array(
  z.object({ SteamID: z.string(), DisplayName: z.string().nullish(), Address: z.string().nullish() }),
);
const chatSchema = z.object({
  Channel: z.number(),
  Message: z.string(),
  UserId: z.string(),
  Username: z.string().nullish(),
});
const SERVER_CHANNEL = 2;
const JOINED = /^(?<address>\S+:\d+)\/(?<id>\d{17})\/(?<name>.*) joined \[\w+\/(?<lender>\d+)\]$/s;
const JOINED_AS_NEW = /^(?<name>.*) with steamid (?<id>\d{17}) joined from ip (?<address>\S+)$/s;
/** Several times the largest server. */
const MOST_LENDERS = 5_000;

function toPlayer(id: string, name?: string | null, endpoint?: string | null): OnlinePlayer {
  const address = endpoint?.replace(/:\d+$/, '').replace(/^\[(.*)\]$/, '$1');
  return { name: name ?? '', ids: [steamId(id)].filter(isSteamId), ...(address && { address }) };
}

/** Reads the answer to `playerlist`. Undefined if there was none. */
export function readPlayers(frames: string[] | undefined): OnlinePlayer[] | undefined {
  return playerListSchema
    .safeParse(jsonReply(frames))
    .data?.map(({ SteamID, DisplayName, Address }) => toPlayer(SteamID, DisplayName, Address));
}

/** Turns what the game sends unasked into events, and notes who plays on a copy lent through Steam Family Sharing. */
export class PlayerWatch {
  readonly #lenders = new Map<string, string>();

  /** Only the line of a join tells, and a name can imitate that line. So this is a guess, on which nobody is banned. */
  lenderOf(id: string): string | undefined {
    return this.#lenders.get(id);
  }

  read({ kind, text }: Push): GameEvent | undefined {
    return kind === 'chat' ? readChat(text) : this.#readJoin(text);
  }

  #readJoin(line: string): GameEvent | undefined {
    const { id, name, address, lender } = (JOINED.exec(line) ?? JOINED_AS_NEW.exec(line))?.groups ?? {};
    if (!id) return undefined;
    if (lender) this.#lenders.delete(id);
    if (lender && lender !== id && isSteamId(steamId(lender))) this.#lenders.set(id, lender);
    const [oldest] = this.#lenders.keys();
    if (oldest && this.#lenders.size > MOST_LENDERS) this.#lenders.delete(oldest);
    return { kind: 'joined', player: toPlayer(id, name, address) };
  }
}

function readChat(json: string): GameEvent | undefined {
  const chat = chatSchema.safeParse(parseKeepingIds(json)).data;
  if (!chat || chat.Channel === SERVER_CHANNEL) return undefined;
  const player = toPlayer(chat.UserId, chat.Username);
  return player.ids.length > 0 ? { kind: 'chat', player, text: chat.Message } : undefined;
}
