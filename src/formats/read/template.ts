/** Fills in the `{{variables}}` that BattleMetrics keeps in a reason, which a player would otherwise see raw. */
export function fillTemplate(reason: string, expiresAt: Date | null, bannedAt?: Date, uid = ''): string {
  if (!reason.includes('{{')) return reason;
  const day = expiresAt?.toISOString().slice(0, 10);
  const length = day ? `until ${day}` : 'permanent';
  const values = new Map([
    ['expires', day ?? 'never'],
    ['timeleft', length],
    ['duration', length],
    ['admin', 'an admin'],
    ['banned', bannedAt?.toISOString().slice(0, 10) ?? ''],
    ['uid', uid],
    ['banid', uid],
  ]);
  const variable = /\{\{ ?([\w.]{1,40}) ?\}\}/g;
  return reason.replace(variable, (_, name: string) => values.get(name.toLowerCase()) ?? '').trim();
}
