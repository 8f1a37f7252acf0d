const PERMISSIONS = new Set(
  `startvote changemap pause cheat private balance chat kick ban config cameraman immune manageserver featuretest
  reserve demos clientdemos debug teamchange forceteamchange canseeadminchat`.split(/\s+/),
);
const ID = String.raw`(\d{17}|[0-9a-f]{32})`;
const BAN = new RegExp(String.raw`^${ID}:(\d+) //(.+)$`);
const ADMIN = new RegExp(`^Admin=${ID}:([A-Za-z0-9]+)(?: //(.*))?$`);
/** Other tools read the same lists, and search the whole line for these. */
const ENTRY_IN_COMMENT = new RegExp(String.raw`Admin=|Group=|Banned:|Expiration:|${ID}\s*:\d`, 'i');

function linesOf(text: string) {
  if (text !== '' && !text.endsWith('\n')) throw new Error('The list does not end with a newline');
  const lines = text.split('\n').slice(0, -1);
  for (const line of lines) {
    const comment = line.includes('//') ? line.slice(line.indexOf('//')) : '';
    if (/[\p{Cc}\u2028\u2029]/u.test(line) || ENTRY_IN_COMMENT.test(comment)) {
      throw new Error(`Unsafe line: ${JSON.stringify(line)}`);
    }
  }
  return lines.filter((line) => line !== '' && !line.startsWith('//'));
}

/** Each id's expiry in Unix seconds, 0 for permanent. Throws on any line that is not exactly right. */
export function parseBanList(text: string) {
  const bans = new Map<string, number>();
  for (const line of linesOf(text)) {
    const [, id, seconds] = BAN.exec(line) ?? [];
    if (!id) throw new Error(`Malformed ban line: ${line}`);
    const expiries = [Number(seconds), bans.get(id) ?? 1];
    bans.set(id, expiries.includes(0) ? 0 : Math.max(...expiries));
  }
  return bans;
}

/** Each id's permissions. Throws on any line that is not exactly right. */
export function parseAdminList(text: string) {
  const groups = new Map<string, string[]>();
  const admins = new Map<string, string[]>();
  for (const line of linesOf(text)) {
    const [, name, granted = ''] = /^Group=([A-Za-z0-9]+):([a-z,]+)$/.exec(line) ?? [];
    if (name) {
      const permissions = granted.split(',');
      if (groups.has(name.toLowerCase())) throw new Error(`Group defined twice: ${line}`);
      if (!permissions.every((known) => PERMISSIONS.has(known)))
        throw new Error(`Unknown permission: ${line}`);
      groups.set(name.toLowerCase(), permissions);
      continue;
    }
    const [, id, group = ''] = ADMIN.exec(line) ?? [];
    const permissions = groups.get(group.toLowerCase());
    if (!id || !permissions) throw new Error(`Malformed admin line, or undefined group: ${line}`);
    if (admins.has(id)) throw new Error(`Id listed twice: ${line}`);
    admins.set(id, permissions);
  }
  return admins;
}

export async function fetchList(url: string) {
  const response = await fetch(url, { redirect: 'error' });
  const text = await response.text();
  if (response.status !== 200) throw new Error(`The list answered ${response.status}`);
  if (!response.headers.get('content-type')?.startsWith('text/plain'))
    throw new Error('The list is not text/plain');
  return text;
}
