import type { AdminEntry, GameBanList } from '../../../adapters/adapter.ts';

/** An older reading could lack an entry that an admin has just made. */
const FRESH_MS = 250;

/**
 * The admin entries are read before each ban, which takes the game a frame. This asks for them now, so that the
 * frame passes while the ban is being planned, and gives a ban list whose first reading of them is that one.
 */
export function readingAdminsAhead(bans: GameBanList): GameBanList {
  const admins = bans.adminEntries;
  const read = admins?.list;
  if (!admins || !read) return bans;
  const askedAt = performance.now();
  let ahead: Promise<AdminEntry[]> | undefined = read();
  // If nobody uses it, the connection's next command meets the same failure.
  ahead.catch(() => {});
  const list = (): Promise<AdminEntry[]> => {
    const reading = ahead && performance.now() - askedAt < FRESH_MS ? ahead : read();
    ahead = undefined;
    return reading;
  };
  return { ...bans, adminEntries: { ...admins, list } };
}
