import type { GameId, GameIdType } from './adapter.ts';

/** How one type of id is typed and shown. */
export interface IdType {
  readonly label: string;
  /** It may be typed after this, in any case. */
  readonly prefix?: string;
  /** Text of this shape is of this type with no prefix, and so it is shown with none. */
  readonly bare?: RegExp;
  /** Its first group is the value. Steam has none here, since its many forms have a reader of their own. */
  readonly value?: { pattern: RegExp; advice: string; spell?(value: string): string };
  /** The words that a file may use for it, in lower case with only letters and digits. */
  readonly heading: RegExp;
  /** It goes beside a platform's id, and differs from game to game. So an account may hold several. */
  readonly perGame?: boolean;
  /** A player's name may be typed after this, for the game's directory to look up. */
  readonly byName?: { prefix: string; pattern: RegExp; advice: string };
}

const COPY_AGAIN = 'Copy it again from the player list.';
const lower = (value: string): string => value.toLowerCase();

export const ID_TYPES: Readonly<Record<GameIdType, IdType>> = {
  steam_id: { label: 'Steam', prefix: 'Steam_', bare: /^7656\d{13}$/, heading: /^steam(?:id)?(?:64)?$/ },
  eos_id: {
    label: 'EOS',
    prefix: 'EOS_',
    bare: /^[\da-f]{32}$/i,
    value: {
      pattern: /^(?:EOS_)?([\da-f]{32})$/i,
      advice: `is not an EOS id, which is 32 characters of 0-9 and a-f. ${COPY_AGAIN}`,
      spell: lower,
    },
    heading: /^(?:eos|epic)(?:id)?$/,
    perGame: true,
  },
  xbl_id: {
    label: 'Xbox',
    prefix: 'XBL_',
    value: {
      pattern: /^(?:XBL_)?([a-z\d-]{1,64})$/i,
      advice: `is not an Xbox id, which is XBL_ and then letters and digits. ${COPY_AGAIN}`,
    },
    heading: /^(?:xbl|xbox)(?:id)?$/,
  },
  psn_id: {
    label: 'PlayStation',
    prefix: 'PSN_',
    value: {
      pattern: /^(?:PSN_)?(\d{1,20})$/i,
      advice: `is not a PlayStation id, which is PSN_ and then digits. ${COPY_AGAIN}`,
    },
    heading: /^psn(?:id)?$/,
  },
  playfab_id: {
    label: 'PlayFab',
    prefix: 'PlayFab_',
    value: {
      pattern: /^(?:PlayFab_)?([a-z\d]{1,64})$/i,
      advice: `is not a PlayFab id, which is PlayFab_ and then letters and digits. ${COPY_AGAIN}`,
      spell: (value) => value.toUpperCase(),
    },
    heading: /^playfab(?:id)?$/,
  },
  hll_id: {
    label: 'Hell Let Loose',
    prefix: 'HLL_',
    value: {
      pattern: /^(?:HLL_)?([\da-f]{32})$/i,
      advice: `is not a Hell Let Loose id, which is HLL_ and then 32 characters of 0-9 and a-f. ${COPY_AGAIN}`,
      spell: lower,
    },
    heading: /^(?:hll|hellletloose)(?:id)?$/,
  },
  minecraft_uuid: {
    label: 'Minecraft',
    bare: /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i,
    value: {
      pattern: /^([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|[\da-f]{32})$/i,
      advice:
        'is not a Minecraft UUID, which is 32 characters of 0-9 and a-f with four dashes. Or use mc: and their name.',
      spell: (value) => lower(value).replace(/^(\w{8})(\w{4})(\w{4})(\w{4})/, '$1-$2-$3-$4-'),
    },
    heading: /^(?:minecraft|mc)(?:uuid|id)$/,
    byName: {
      prefix: 'mc:',
      pattern: /^[.*]?\w{1,16}$/,
      advice:
        'is not a Minecraft name, which is up to 16 letters, digits and underscores. Check it, or use their UUID.',
    },
  },
};

/** The id that best stands for an account: its platform's, if that is known. */
export function mainId<Id extends GameId>(ids: readonly Id[]): Id | undefined {
  return ids.find(({ type }) => !ID_TYPES[type].perGame) ?? ids[0];
}
