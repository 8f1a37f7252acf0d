import type { Outcome } from '../adapter.ts';
import { holderOf, impostorsOf, type Player, safeHandle } from './players.ts';
import type { Session } from './session.ts';

/** A kicked player can linger for a moment. Each look takes a frame. */
const MOST_LOOKS = 20;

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
    const players = (await session.players()) ?? [];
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
