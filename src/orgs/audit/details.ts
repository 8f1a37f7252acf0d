import { adapters } from '../../../adapters/registry.ts';
import { minutesText } from '../../platform/duration.ts';
import { plural } from '../../platform/text.ts';
import { mention, type Part } from './parts.ts';

/** Words for a detail that is a number. */
const AMOUNTS: Record<string, (n: number) => string> = {
  addressDays: (n) => (n === 0 ? 'addresses are not kept' : `addresses are kept for ${plural(n, 'day')}`),
  appealWaitDays: (n) => (n === 0 ? 'no wait between appeals' : `${plural(n, 'day')} between appeals`),
  belowPlayers: (n) => `with fewer than ${plural(n, 'player')} online`,
  count: (n) => plural(n, 'member'),
  left: (n) => `${plural(n, 'member')} left`,
  minutesNeeded: (n) => `after ${minutesText(n)} of play`,
  mirroredAs: (n) => `mirrored as ban #${n}`,
  missingSlots: (n) => `${plural(n, 'slot')} missing`,
  rewardMinutes: (n) => `a reward of ${minutesText(n)}`,
  slots: (n) => plural(n, 'slot'),
  toGive: (n) => `to be given to ${plural(n, 'member')}`,
  toTake: (n) => `to be taken from ${plural(n, 'member')}`,
};

/** Words for a detail that is true, and for one that is false or null where that is news. */
const STATES: Record<string, [on: string, off?: string]> = {
  active: ['switched on', 'switched off'],
  bannedRoleId: ['', 'no banned role'],
  byLadder: ["chosen by the template's ladder"],
  discord: ['in Discord too'],
  evasionHints: ['evasion hints on', 'evasion hints off'],
  expiresAt: ['', 'permanent'],
  keptOnServers: ['kept on the servers'],
  left: ['they left the Discord server'],
  linkedRoleId: ['', 'no linked role'],
  mirrored: ["mirrors Discord's ban"],
  mistake: ['marked as a mistake'],
  passwordChanged: ['new password'],
  privateHostAllowed: ['may be on a private network'],
  publicBans: ['public ban list on', 'public ban list off'],
  replaced: ['replaced by another ban'],
  requireVerified: ['links need proof', 'links need no proof'],
  roleDeleted: ['the role was deleted'],
  shadow: ['shadow ban'],
  verified: ['proved'],
};

/** What goes before a value, where the detail's own name would not do. */
const LEADS: Record<string, string> = {
  covered: 'also covers ',
  discordBans: 'bans made in Discord: ',
  discordId: 'member: ',
  expiresAt: 'until ',
  grants: 'admin rights: ',
  guildOwnerId: "Discord's owner: ",
  held: 'had been: ',
  id: 'account: ',
  options: 'connection: ',
  replaced: 'in place of ',
  source: 'by ',
  takenOff: 'taken off the ban: ',
};

/** The details of an audit row in words. The values from `before` a change come last. */
export function describe(entries: [string, unknown][]): Part[] {
  const told = entries
    .sort(([a], [b]) => Number(a === 'before') - Number(b === 'before'))
    .map(([key, value]) => phrase(key, value))
    .filter((parts) => parts.length > 0);
  return joined(told, ' · ');
}

/** Empty for a detail that only says that something did not apply. */
function phrase(key: string, value: unknown): Part[] {
  const [on, off] = STATES[key] ?? [];
  if (value === null || value === false) return off ? [off] : [];
  if (value === true) return [on || label(key)];
  if (value === undefined || value === '') return [];
  const amount = typeof value === 'number' && AMOUNTS[key]?.(value);
  if (amount) return [amount];
  if (key === 'level' && typeof value === 'string') return [{ kind: 'text', text: value }, ' level'];
  const shown = show(key, value);
  return shown.length > 0 ? [LEADS[key] ?? `${label(key)}: `, ...shown] : [];
}

function label(key: string): string {
  return key.replace(/Id(s?)$/, '$1').replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

function show(key: string, value: unknown): Part[] {
  if (Array.isArray(value)) {
    if (key === 'bans')
      return joined(
        value.map((number) => [{ kind: 'ban', number: Number(number) }]),
        ', ',
      );
    if (/roleIds$/i.test(key))
      return joined(
        value.map((id) => show(key, id)),
        ', ',
      );
    return value.length > 0 ? [{ kind: 'text', text: value.join(', ') }] : [];
  }
  if (value && typeof value === 'object') {
    const inner = describe(Object.entries(value));
    return inner.length > 0 ? ['(', ...inner, ')'] : [];
  }
  if (typeof value === 'string' && key.endsWith('At') && Date.parse(value))
    return [{ kind: 'time', at: new Date(value) }];
  const title = key === 'game' && adapters.find(({ game }) => game === value)?.title;
  // A deleted message is nowhere else to be read.
  return [mention(key, value) ?? { kind: 'text', text: title || String(value), whole: key === 'text' }];
}

function joined(items: Part[][], separator: string): Part[] {
  return items.flatMap((item, index) => (index > 0 ? [separator, ...item] : item));
}
