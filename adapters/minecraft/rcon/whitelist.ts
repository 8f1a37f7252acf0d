import type { GameId, GiveWay, SlotList, SlotOutcome } from '../../adapter.ts';
import { POSTPONED, refusal } from '../../orders.ts';
import { kindOf } from '../ids.ts';
import { editByHand, NOT_CACHED } from '../wording.ts';
import { type Console, type Reply, UNKNOWN_PLAYER } from './console.ts';
import { type Names, unknownToServer } from './names.ts';
import type { Players } from './players.ts';

const LIST = /There are (?:no whitelisted players|\d+ whitelisted players?(?:\(s\))?: (.*))/s;

/**
 * The whitelist over RCON. The game lists it under the names that players had when they were added, which do not
 * say whose the entries are. So it has no `list`, and each entry is checked by adding it again.
 */
export function rconWhitelist(console: Console, names: Names, players: Players): SlotList {
  /** By UUID, the lower-cased name under which the game confirmed an entry. While that is listed, nothing is sent. */
  const listedAs = new Map<string, string>();

  async function each(
    ids: GameId[],
    giveWay: GiveWay | undefined,
    send: (id: GameId, name: string) => Promise<SlotOutcome>,
  ): Promise<Map<GameId, SlotOutcome>> {
    const nameOf = await names.lookUp(ids);
    const outcomes = new Map<GameId, SlotOutcome>();
    for (const id of ids) {
      const name = outcomes.size > 0 && giveWay?.() ? POSTPONED : await nameOf(id);
      outcomes.set(id, typeof name === 'string' ? await send(id, name) : name);
    }
    return outcomes;
  }

  const read = (): Promise<string[]> => console.require('whitelist list', parseNames);
  const sendRemoval = (name: string): Promise<Reply<'done' | 'unchanged' | 'unknown'>> =>
    console.order(`whitelist remove ${name}`, {
      done: `Removed ${name} from`,
      unchanged: 'is not whitelisted',
      unknown: UNKNOWN_PLAYER,
    });

  return {
    batchSize: 100,
    // No command shows whether the whitelist is on without also changing that.
    describe: async () => ({}),
    async add(ids, giveWay) {
      const listed = new Set((await read()).map((name) => name.toLowerCase()));
      const unchecked = ids.filter(({ value }) => !listed.has(listedAs.get(value) ?? ''));
      const outcomes = await each(unchecked, giveWay, async (id, name) => {
        const phrases = {
          done: `Added ${name} to`,
          unchanged: 'is already whitelisted',
          unknown: UNKNOWN_PLAYER,
        };
        const { meaning, text, repeated } = await console.order(`whitelist add ${name}`, phrases);
        if (meaning !== 'done' && meaning !== 'unchanged')
          return meaning ? unknownToServer(id, name) : refusal(text);
        // For a name that it has not cached, vanilla in offline mode lets in whoever types it in lower case.
        if (meaning === 'done' && kindOf(id.value) === 'offline' && !text.includes(phrases.done)) {
          await sendRemoval(name);
          return unknownToServer(id, name);
        }
        listedAs.set(id.value, name.toLowerCase());
        const ours = meaning === 'done' || (repeated && !listed.has(name.toLowerCase()));
        return ours ? { ok: true, storedId: id } : { ok: true };
      });
      return ids.map((id) => outcomes.get(id) ?? { ok: true });
    },
    async remove(ids, giveWay) {
      const outcomes = await each(ids, giveWay, async (id, name) => {
        const { meaning, text } = await sendRemoval(name);
        listedAs.delete(id.value);
        if (meaning === 'unknown') return unknownToServer(id, name);
        // In offline mode the game refuses no name, and may have looked for it under some other UUID.
        if (meaning === 'unchanged' && (await players.checkOfflineMode()) && (await read()).includes(name)) {
          const error = `${name} is still on the whitelist. ${NOT_CACHED} ${editByHand('whitelist.json')}.`;
          return { ok: false, error };
        }
        return meaning ? { ok: true } : refusal(text);
      });
      return ids.map((id) => outcomes.get(id) ?? POSTPONED);
    },
  };
}

function parseNames(reply: string): string[] | undefined {
  const match = LIST.exec(reply);
  return match ? (match[1]?.trim().split(', ') ?? []) : undefined;
}
