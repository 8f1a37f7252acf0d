/** What each column of a table holds, going by its heading. The first pattern that fits wins. */
const HEADINGS = {
  type: /^(?:identifier|id)type$|^platform$/,
  steam:
    /^(?:player|banned|user|target|offender|member)?(?:steam(?:id)?(?:64|32|2|3)?(?:ids?)?|s?id64|64id)$/,
  eos: /^(?:player|banned|user|target|offender|member)?(?:eos|epic)(?:ids?)?$/,
  xbl: /^(?:xbl|xbox)(?:id)?$/,
  psn: /^psn(?:id)?$/,
  playfab: /^playfab(?:id)?$/,
  discord: /^(?:player|user)?discord(?:user)?(?:id)?$/,
  ip: /^(?:player)?ip(?:address)?$/,
  player:
    /^(?:(?:banned)?(?:player|user|target|offender|member|spieler|joueur|jugador|игрок)(?:ids?|identifiers?)?|(?:game|platform|g?u)?ids?|identifiers?|identifiervalue|(?:steam)?profile(?:url|link)?|steam(?:url|link))$/,
  name: /^(?:(?:player|user|nick|steam|ingame|display|spieler)?name|nick|ign|nom|nombre|имя|ник)$/,
  reason: /^(?:ban)?(?:reasons?|grund|begrundung|offen[cs]e|raison|motif|motivo|razon|powod|reden|причина)$/,
  note: /^(?:staff|admin|ban)?(?:notes?|comments?|notiz|kommentar|bemerkung)$/,
  evidence: /^(?:evidence|proof)$/,
  expires:
    /^(?:ban(?:ned)?|whitelist|valid|gultig|gebannt)?(?:expir(?:es?|y|ation)|until|ends?|unban(?=date|time)|bis|ablauf|ende|fin|hasta|expira|до)(?:at|on|date|time|datum|timestamp)?$/,
  length: /^(?:ban)?(?:duration|length|dauer|duree|duracion|срок)$/,
  bannedAt:
    /^(?:(?:banned|created|issued|added|start(?:ed)?)(?:at|on|date|time)|ban(?:date|time)|date(?:banned|added|ofban|created|issued)?|created|issued|added|start|timestamp|datum|fecha|дата)$/,
  createdBy: /^(?:createdbyid|(?:created|banned|issued)by|admin(?:name)?)$/,
  status: /^(?:ban)?(?:status|state)$/,
  active: /^(?:is)?(?:active|enabled|aktiv)$/,
  liftedAt: /^(?:lifted|unbanned|revoked|removed|pardoned)(?:at|on|date)$/,
  lifted: /^(?:is)?(?:lifted|unbanned|revoked|removed|pardoned|entbannt)$/,
  liftedBy: /^liftedbyid$/,
  liftReason: /^(?:lift|unban)reason$/,
  scope: /^scope$/,
  shadow: /^shadow$/,
  covers: /^covers$/,
  group: /^(?:group|gruppe|whitelist)(?:name)?$/,
  permissions: /^(?:group)?permissions$/,
  groupActive: /^groupactive$/,
  source: /^source$/,
  /** Holds ids or dates that are not the player's. */
  other:
    /admin|moderator|staff|issuer|reporter|victim|by(?:steam)?(?:id)?(?:64)?$|^ban(?:list)?u?id$|updated|modified|last(?:seen|login)/,
} as const;

export type Field = keyof typeof HEADINGS;

const FIELDS = Object.keys(HEADINGS) as Field[];

export const ID_FIELDS: readonly (Field | undefined)[] = [
  'steam',
  'eos',
  'xbl',
  'psn',
  'playfab',
  'player',
  'discord',
  'ip',
];

/** A heading without its case, accents, spaces and punctuation. */
export function headingKey(heading: string): string {
  return heading
    .slice(0, 100)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, '');
}

export function fieldOf(heading: string): Field | undefined {
  // Brackets hold a remark, as in "Expires (UTC)", unless it says whose id this is.
  const whole = headingKey(heading);
  const bare = headingKey(heading.slice(0, 100).replace(/[([（].*[)\]）]/, ''));
  const key = HEADINGS.other.test(whole) ? whole : bare;
  return FIELDS.find((field) => HEADINGS[field].test(key));
}
