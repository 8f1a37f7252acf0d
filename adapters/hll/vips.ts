import type { GameId, Outcome, SlotEntry, SlotList, SlotOutcome } from '../adapter.ts';
import { field, listField, textField } from '../json.ts';
import { refusal } from '../orders.ts';
import { parsePlayerId, playerId, UNKNOWN_ID } from './ids.ts';
import { type Rcon, type Request, STATUS } from './rcon.ts';

const COMMENT = 'Gatehouse';
const NO_SLOTS =
  'The server holds no seats back for VIPs, so VIP may give nothing. Set its number of VIP slots above 0.';

export function vipList(rcon: Rcon): SlotList {
  return {
    batchSize: 10,
    async list() {
      const written = await readVips(rcon);
      const entries = [...written].flatMap(([text, comment]): SlotEntry[] => {
        const id = parsePlayerId(text);
        if (!id) return [];
        // With no comment it may still be ours: some versions list none, or may not store ours.
        return [comment && comment !== COMMENT ? { id, writtenByOther: true } : { id }];
      });
      return { entries, others: written.size - entries.length };
    },
    async describe() {
      return field(await rcon.information('session'), 'maxVipQueueCount') === 0 ? { warning: NO_SLOTS } : {};
    },
    async add(ids): Promise<SlotOutcome[]> {
      // Adding again would replace the comment on an entry that is not ours.
      const before = await readVips(rcon);
      const missing = ids.filter(({ value }) => !before.has(value));
      // The server describes the text as `Description`, but the clients that are known to work send `Comment`.
      const outcomes = await change(rcon, missing, true, (PlayerId) => [
        'AddVip',
        { PlayerId, Comment: COMMENT, Description: COMMENT },
      ]);
      return ids.map((id) => {
        const outcome = outcomes[missing.indexOf(id)];
        return outcome?.ok ? { ok: true, storedId: id } : (outcome ?? { ok: true });
      });
    },
    remove: (ids) => change(rcon, ids, false, (PlayerId) => ['RemoveVip', { PlayerId }]),
  };
}

/** The game confirms an order whatever it did with it, so the list is read back. */
async function change(
  rcon: Rcon,
  ids: readonly GameId[],
  listed: boolean,
  order: (id: string) => Request,
): Promise<Outcome[]> {
  if (ids.length === 0) return [];
  const known = ids.flatMap((id) => playerId(id) ?? []);
  const replies = await rcon.runAll(known.map(order));
  const after = await readVips(rcon);
  return ids.map((id) => {
    if (!playerId(id)) return listed ? { ok: false, error: UNKNOWN_ID } : { ok: true };
    const reply = replies[known.indexOf(id.value)];
    return after.has(id.value) === listed
      ? { ok: true }
      : refusal(reply?.status === STATUS.ok ? undefined : reply?.message);
  });
}

/** Each entry's comment, by whatever the game lists as its id. */
async function readVips(rcon: Rcon): Promise<Map<unknown, string>> {
  const reply = await rcon.information('vipplayers');
  const rows = listField(reply, 'vipPlayers') ?? listField(reply, 'vipPlayerIds')?.map((iD) => ({ iD }));
  if (!rows) throw rcon.failToRead('list of VIPs');
  return new Map(rows.map((row) => [field(row, 'iD'), textField(row, 'comment').trim()]));
}
