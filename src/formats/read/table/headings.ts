import { holdsId } from '../id-cell.ts';
import { unitMs } from '../lengths.ts';
import { wordKey } from '../words.ts';

/** What each column of a table holds, going by its heading. The first pattern that fits wins. */
const HEADINGS = {
  type: /^(?:identifier|id)type$|^platform$/,
  steam:
    /^(?:player|banned|user|target|offender|member)?(?:steam(?:id)?(?:64|32|2|3)?(?:ids?)?|s?id64|64id|authid)$/,
  eos: /^(?:player|banned|user|target|offender|member)?(?:eos|epic)(?:ids?)?$/,
  xbl: /^(?:xbl|xbox)(?:id)?$/,
  psn: /^psn(?:id)?$/,
  playfab: /^playfab(?:id)?$/,
  discord: /^(?:player|user)?discord(?:user)?(?:id)?$/,
  ip: /^(?:player)?ip(?:address)?$/,
  player:
    /^(?:(?:banned)?(?:player|user|target|offender|member|spieler|joueur|jugador|игрок)(?:ids?|identifiers?)?|(?:game|platform|g?u)?ids?|identifiers?|identifiervalue|(?:steam)?profile(?:url|link)?|steam(?:url|link))$/,
  name: /^(?:(?:player|user|nick|steam|ingame|display|spieler)?name|nick|ign|gamertag|nom|pseudo|nombre|nome|naam|nazwa|имя|ник)$/,
  reason: /^(?:ban)?(?:reasons?|grund|begrundung|offen[cs]e|raison|motif|motivo|razon|powod|reden|причина)$/,
  note: /^(?:staff|admin|ban)?(?:notes?|comments?|notiz|kommentar|bemerkung|remarks?|remarques?|notas?|uwagi|примечание)$/,
  evidence: /^(?:evidence|proof)$/,
  expires:
    /^(?:ban(?:ned)?|whitelist|valid|gultig|gebannt)?(?:expir(?:es?|y|ation)|until|ends?|unban(?=date|time)|bis|ablauf|ende?|fin|hasta|expira|expiracion|jusquau|scadenza|wygasa|истекает|до)(?:at|on|date|time|datum|timestamp)?$|^(?:valid(?:to|thru|through)|paid(?:until|through|to)|datedefin|fechadefin|датаокончания)$/,
  length:
    /^(?:ban)?(?:(?:duration|length|dauer|duree|duracion|duracao|durata|срок)(?:ofban)?(?:in)?(?:seconds|secs|minutes|mins|hours|days|weeks|months)?|(?:minutes|days|weeks|months)(?:banned)?)$|^banhours$|^hoursbanned$/,
  bannedAt:
    /^(?:(?:banned|created|issued|added|start(?:ed)?)(?:at|on|date|time)|ban(?:date|time)|date(?:banned|added|ofban|created|issued)?|created|issued|added|start|timestamp|datum|fecha|дата)$/,
  createdBy: /^(?:createdbyid|(?:created|banned|issued)by|admin(?:name)?)$/,
  status:
    /^(?:ban|whitelist|member(?:ship)?|application|payment)?(?:status|state)$|^(?:statut|etat|estado|stato|статус)$/,
  active: /^(?:is)?(?:active|enabled|aktiv|actif|activo|ativo|активен)$/,
  banned: /^(?:is|still|currently)?(?:banned|gebannt)$/,
  approved:
    /^(?:is|admin|staff)?(?:approved?|approval|accepted|paid|whitelisted|decision|genehmigt|angenommen|bezahlt|accepte|aprobado|aprovado|одобрено)$/,
  appeal: /^appeal(?:ed|status|result|outcome)?$/,
  action: /^(?:action|(?:ban|punishment|sanction)?type|punishment|sanction|penalty|strafe|aktion)$/,
  permanent: /^(?:is)?perm(?:a|anent)?(?:ban)?$/,
  expired: /^(?:is|has)?expired$/,
  liftedAt: /^(?:lifted|unbanned|revoked|removed|pardoned)(?:at|on|date)$/,
  lifted: /^(?:is)?(?:lifted|unbanned|revoked|removed|pardoned|entbannt)$/,
  liftedBy: /^(?:lifted|unbanned|removed|revoked|pardoned)by(?:id)?$/,
  liftReason: /^(?:lift|unban)reason$/,
  scope: /^scope$/,
  shadow: /^shadow$/,
  guildBan: /^guildban$/,
  mistake: /^mistake$/,
  uncounted: /^uncounted$/,
  covers: /^covers$/,
  group: /^(?:group|gruppe|whitelist)(?:name)?$/,
  role: /^(?:staff|admin|discord)?(?:roles?|rank|position|rolle|rang|rol|rango|cargo|tier|роль|groupe|grupo|группа)$/,
  permissions: /^(?:group)?permissions$/,
  groupActive: /^groupactive$/,
  source: /^source$/,
  /** Says nothing of who is banned, whether, or until when, whatever it holds. */
  irrelevant:
    /^(?:age|country|region|timezone|language|playtime|hoursplayed|(?:has|doyouhavea)?mic(?:rophone)?|18|over18|areyou(?:over)?18|vac(?:bann?(?:ed|s)?)?|online|server(?:id)?|(?:warning|strike|offen[cs]e|kill|death)s|.*count|.*birth.*|.*(?:agree|read).*rules.*|(?:discord|user)(?:user)?(?:name|tag))$/,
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

export function fieldOf(heading: string): Field | undefined {
  // Brackets hold a remark, as in "Expires (UTC)", unless it says whose id this is.
  const whole = wordKey(heading);
  const bare = wordKey(heading.slice(0, 100).replace(/[([（].*[)\]）]/, ''));
  const key = (HEADINGS.other.test(whole) ? whole : bare).replace(/\p{So}/gu, '');
  return FIELDS.find((field) => HEADINGS[field].test(key));
}

/** The unit that a heading such as `Length (days)` or `durationMinutes` gives to bare numbers. */
export function unitOf(heading: string): number | undefined {
  const words =
    heading
      .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
      .toLowerCase()
      .match(/\p{L}+/gu) ?? [];
  return words.map(unitMs).find(Boolean);
}

/** How many of a row's cells are headings that we know. A row with an id is never a header. */
export function knownHeadings(cells: readonly string[]): { known: number; namesPlayer: boolean } {
  const fields = holdsId(cells.join(' ')) ? [] : cells.map(fieldOf);
  const known = fields.filter((field) => field && field !== 'other' && field !== 'irrelevant');
  return { known: known.length, namesPlayer: known.some((field) => ID_FIELDS.includes(field)) };
}
