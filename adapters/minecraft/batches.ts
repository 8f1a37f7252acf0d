// The game stands still while it asks Mojang about each player whom it has not cached, so any order may be slow.

/** Players in one request of the management protocol. */
export const PER_REQUEST = 50;
/** Kicking on sight waits for the batch that is being sent. */
export const BANS_A_BATCH = 2 * PER_REQUEST;
