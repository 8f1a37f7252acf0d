export const OFFLINE_MODE =
  'This server is in offline mode (online-mode=false), so anyone can join under any name. A ban stops only that name, a whitelist place or a link code goes to whoever types it, and a Mojang UUID matches nobody here. If a proxy checks its accounts, run /server test while a player is on it.';

export const MATCHES_NOBODY =
  'This server is in offline mode, where a Mojang UUID matches nobody. Ban mc: and their name once they have joined it.';

export const WHITELIST_OFF =
  'Its whitelist is turned off, so everyone can join. Run "whitelist on" in the game to make it count.';

export const editByHand = (file: string): string => `Remove it from ${file} while the server is stopped`;

export const NOT_CACHED =
  'The server can find an offline-mode or Bedrock player only for a month after they last joined it.';
