import type { Delivery, Priority } from '../../access/outbox/message.ts';
import { DAY, MINUTE, SECOND } from '../../platform/clock.ts';
import type { Act } from '../errors.ts';

export type Kind = Delivery['kind'];

/** How the sender treats one kind of delivery. Each kind has its own queue, so none holds up another. */
export interface Rule {
  /** Chooses the advice when it fails. */
  act: Act;
  /** For a row that names no priority of its own. */
  priority: Priority;
  /** How many may be in flight. */
  atOnce: number;
  /** After `burst` in a row, one goes every `everyMs`. The limit is the whole bot's, not an org's. */
  pace: { burst: number; everyMs: number };
  /** After this long it stops waiting for the rows of other kinds that are before it in its lane. */
  overtakeAfterMs?: number;
  /** After this long it is dropped unsent. Without it, it never is. */
  dropAfterMs?: number;
}

export const RULES: Record<Kind, Rule> = {
  channel: {
    act: 'post',
    priority: 'normal',
    atOnce: 8,
    pace: { burst: 200, everyMs: 25 },
    dropAfterMs: 7 * DAY,
  },
  // Discord quarantines a bot that opens many DMs quickly, and does not publish the limit.
  dm: { act: 'dm', priority: 'normal', atOnce: 2, pace: { burst: 5, everyMs: SECOND }, dropAfterMs: 7 * DAY },
  // If every one were refused, this pace would still be far from the 10,000 refusals that block an address.
  guild_ban: {
    act: 'ban',
    priority: 'urgent',
    atOnce: 4,
    pace: { burst: 25, everyMs: 200 },
    overtakeAfterMs: 5 * MINUTE,
  },
  // One at a time, so that the first refusal stops the rest.
  role: { act: 'role', priority: 'normal', atOnce: 1, pace: { burst: 25, everyMs: 200 } },
};
