/** A made-up SteamID64: 1 gives 76561198000000001. */
export function steamId(n: number): string {
  return `76561198${String(n).padStart(9, '0')}`;
}

/** A made-up EOS id, with letters in it so that a change of case shows. */
export function eosId(n: number): string {
  return `0002abcd${n.toString(16).padStart(24, '0')}`;
}
