/** The words with which people mark an entry as holding or not, in the languages that we know. */

const STATES = {
  yes: 'true yes y 1 ja j kyllä igen ano はい 是 예 wahr oui vrai sí sim tak evet да истина verdadero ✓ ✔ ✅ ☑ 👍',
  no: 'false no n 0 nein ei nem ne nej いいえ 否 아니요 falsch non faux não nee nie hayır нет ложь falso ✗ ✘ ❌ ✖ ☐ 👎',
  /** A tick to some, and a cross to others. */
  x: 'x х',
  active:
    'active aktiv actif activo ativo attivo actief aktywny активен enabled current valid ongoing inforce',
  banned: 'ban banned guilty gebannt gesperrt bann banni baneado banido бан забанен blacklisted',
  permanent: 'perm perma permanent permban permaban permanentban permanentlybanned',
  temporary: 'temp temporary tempban temporaryban tempbanned timed',
  approved:
    'approved accepted granted confirmed verified paid whitelisted successful genehmigt angenommen bezahlt accepté approuvé aprobado aceptado aprovado одобрено принят',
  refused:
    'denied innocent notguilty cleared dismissed noaction rejected declined refused unpaid notapproved notpaid abgelehnt refusé rechazado denegado recusado отклонено',
  pending:
    'pending waiting waitlist open onhold review underreview inreview offen ausstehend enattente pendiente',
  expired: 'expired served ended over lapsed abgelaufen expiré expirado scaduto verlopen wygasł истек',
  lifted:
    'lifted unban unbanned pardon pardoned revoked removed deleted overturned reversed canceled cancelled refunded inactive disabled left notbanned entbannt aufgehoben inaktiv débanni levé inactif desbaneado desbanido inactivo odbanowany разбан разбанен снят',
  /** A sanction short of a ban. */
  lesser:
    'kick kicked warn warned warning mute muted gag gagged silence timeout watch watchlist note verwarnung avertissement advertencia кик мут предупреждение',
};

export type State = keyof typeof STATES;

/** Text without its case, accents, spaces and punctuation. */
export function wordKey(text: string): string {
  return text
    .slice(0, 100)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{So}\d]/gu, '');
}

const STATE_OF = new Map(
  (Object.keys(STATES) as State[]).flatMap((state) =>
    STATES[state].split(' ').map((word) => [wordKey(word), state] as const),
  ),
);

/** A question mark unsettles any word, and `-1` is not `1`. */
export function stateOf(cell: string): State | undefined {
  if (/\?|^-\d/.test(cell)) return undefined;
  const key = wordKey(cell);
  return STATE_OF.get(key) ?? STATE_OF.get(key.replace(/\p{So}/gu, ''));
}

/** What people and programs write for "nothing here". */
export function isBlank(cell: string): boolean {
  return /^(?:[-–—]|n\/a|null|none|\\N)?$/i.test(cell);
}
