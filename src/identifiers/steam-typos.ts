const LENGTH = 17;
/** The first eight digits of every player's SteamID64. */
const STARTS = ['76561197', '76561198', '76561199', '76561200', '76561201', '76561202'];

const without = (text: string, at: number): string => text.slice(0, at) + text.slice(at + 1);
const sorted = (text: string): string => [...text].sort().join('');
const startsRight = (digits: string): boolean => STARTS.some((start) => digits.startsWith(start));

/**
 * Says how a number resembles a mistyped Steam ID, if it does. Only a slip in the first eight digits can be seen,
 * and only slips that explain the number's length count, so that few Discord ids are taken for one.
 */
export function steamTypo(digits: string): string | undefined {
  if (!/^\d{15,19}$/.test(digits)) return undefined;
  const places = [...Array(8).keys()];
  if (digits.length > LENGTH) {
    let shorter = [digits];
    for (let length = digits.length; length > LENGTH; length--) {
      shorter = shorter.flatMap((text) => places.map((at) => without(text, at)));
    }
    const meant = shorter.find(startsRight);
    return (
      meant && `the Steam ID ${meant} with ${digits.length - LENGTH > 1 ? 'two digits' : 'a digit'} too many`
    );
  }
  const [head, tail] = [digits.slice(0, 8), digits.slice(8)];
  if (digits.length === LENGTH) {
    const swapped = STARTS.find((start) => sorted(start) === sorted(head));
    if (swapped) return `the Steam ID ${swapped}${tail} with digits swapped`;
    const wrong = STARTS.find((start) => places.some((at) => without(start, at) === without(head, at)));
    if (wrong) return `the Steam ID ${wrong}${tail} with a wrong digit`;
  }
  const lacksOne = STARTS.some((start) => places.some((at) => digits.startsWith(without(start, at))));
  if (lacksOne) return 'a Steam ID with a digit missing';
  return places.some((at) => startsRight(without(digits, at))) ? 'a Steam ID with a stray digit' : undefined;
}
