import type { Outcome } from '../adapter.ts';
import { holderOf, impostorsOf, type Player, safeHandle } from './players.ts';
import type { Session } from './session.ts';

/** A kicked player can linger for a moment. Each look takes a frame. */
const MOST_LOOKS = 20;
/**
 * The last poll's list will do for a first look, which saves a new ban a frame. A join in the log drops that list,
 * and a ban that still hits the wrong player is seen in its reply and undone.
 */
const LAST_POLL_MS = 6_000;

export const IMPOSTOR: Outcome = {
  ok: false,
  error: 'A player who is named after this id would be picked instead: kick them, or wait until they leave.',
};

/**
 * The game tries names before ids, so this kicks whoever is named after a target. It waits a little for them
 * to go, and for the holders of the `leaving` ids, and returns who is then online.
 */
export async function clearTheWay(session: Session, targets: string[], leaving: string[]): Promise<Player[]> {
  const kicked = new Set<string>();
  for (let look = 0; ; look++) {
    const players = (await session.players(look === 0 ? LAST_POLL_MS : undefined)) ?? [];
    const impostors = targets.flatMap((userId) => impostorsOf(userId, players));
    const clear = impostors.length === 0 && !leaving.some((userId) => holderOf(userId, players));
    if (clear || look === MOST_LOOKS) return players;
    const kicks: string[] = [];
    for (const impostor of impostors) {
      const handle = safeHandle(impostor, players);
      if (!handle || kicked.has(impostor.entityId)) continue;
      kicked.add(impostor.entityId);
      kicks.push(`kick ${handle} "Your name is another player's id. Change it and join again."`);
    }
    await session.sendAndLook(kicks, /^Kicking Player /);
  }
}
