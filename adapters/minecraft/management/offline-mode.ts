import { madeUpName, offlineId } from '../ids.ts';
import type { Rpc } from './rpc.ts';
import { Bans } from './shapes.ts';

/** If the connection breaks before the ban is removed, it ends by itself. */
const PROBE_LASTS_MS = 10 * 60_000;

/**
 * Whether the server accepts a name that nobody has, which only one in offline mode does. No method says so without
 * a change, so this bans such a name, and lifts the ban if it was made. `changing` hides the notifications of both.
 */
export async function acceptsAnyName(rpc: Rpc, changing: Set<string>, now: Date): Promise<boolean> {
  const name = madeUpName();
  const id = offlineId(name).value;
  const expires = new Date(now.getTime() + PROBE_LASTS_MS).toISOString().replace(/\.\d+/, '');
  const ban = { player: { name }, reason: 'A test for offline mode', source: 'Gatehouse', expires };
  changing.add(id);
  const answer = await rpc.attempt('bans/add', Bans, [ban]);
  const made = 'result' in answer ? answer.result.find(({ player }) => player?.name === name) : undefined;
  if (made) await rpc.attempt('bans/remove', Bans, [made.player]);
  changing.delete(id);
  return made?.player?.id?.toLowerCase() === id;
}
