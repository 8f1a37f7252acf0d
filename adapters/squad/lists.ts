import type { ListedBan, ListedMember } from '../adapter.ts';
import { oneLine } from '../text.ts';
import { squadId } from './ids.ts';
import { SQUAD_PERMISSIONS } from './permissions.ts';

const HEADER = '// Written by Gatehouse. Make changes in Discord.\n';
/** Keeps our groups apart from those in the server's own Admins.cfg. */
const GROUP_PREFIX = 'Gatehouse';
const PERMISSION_BITS = new Map<string, number>(SQUAD_PERMISSIONS.map((name, index) => [name, 1 << index]));

/** A Squad group: one for each combination of our groups that some player is in. */
interface Combination {
  names: string[];
  permissions: number;
  label: string;
}

/** Tools that read these files search for the keywords anywhere in a line. */
function comment(text: string, fallback: string): string {
  return (
    oneLine(text)
      .replace(/(admin|group)\s*=|(banned)\s*:/gi, '$1$2 -')
      .trim() || fallback
  );
}

export function renderBans(bans: Iterable<ListedBan>): string {
  let text = '';
  for (const { id, until, reason } of bans) {
    const written = squadId(id);
    // 0 is permanent, so no date may round to it.
    const expiry = until ? Math.max(1, Math.ceil(until.getTime() / 1000)) : 0;
    if (written) text += `${written}:${expiry} //${comment(reason, 'No reason given')}\n`;
  }
  return text;
}

export function renderAdmins(members: Iterable<ListedMember>): string {
  const combinations = new Map<string, Combination>();
  const holders = new Map<string, { note: string; combination: Combination }>();
  for (const member of members) {
    const names = member.groups.map((group) => group.name);
    const permissions = unionOf(member.groups);
    if (permissions === 0) continue;
    const holder = {
      note: comment(member.name, 'Unnamed'),
      combination: combine(combinations, names, permissions),
    };
    for (const id of member.ids) {
      const written = squadId(id);
      if (!written) continue;
      const earlier = holders.get(written);
      if (!earlier) holders.set(written, holder);
      else {
        const held = earlier.combination;
        const combination = combine(combinations, [...held.names, ...names], held.permissions | permissions);
        holders.set(written, { note: earlier.note, combination });
      }
    }
  }

  const used = new Set<Combination>();
  for (const { combination } of holders.values()) used.add(combination);
  const sorted = [...combinations].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, combination]) => combination);
  let text = HEADER + defineGroups(sorted.filter((combination) => used.has(combination)));
  for (const [id, { note, combination }] of holders) text += `Admin=${id}:${combination.label} // ${note}\n`;
  return text;
}

function unionOf(groups: ListedMember['groups']): number {
  let bits = 0;
  for (const group of groups) for (const name of group.permissions) bits |= PERMISSION_BITS.get(name) ?? 0;
  return bits;
}

function combine(known: Map<string, Combination>, groupNames: string[], permissions: number): Combination {
  const names = groupNames.length > 1 ? [...new Set(groupNames)].sort() : groupNames;
  const key = `${names.join('\0')}\0${permissions}`;
  const combination = known.get(key) ?? { names, permissions, label: '' };
  known.set(key, combination);
  return combination;
}

/** Gives each combination a label of its own, and returns the lines that define them. */
function defineGroups(combinations: Combination[]): string {
  const taken = new Set<string>();
  const repeats = new Map<string, number>();
  let text = '';
  for (const combination of combinations) {
    const letters = combination.names
      .join('')
      .normalize('NFKD')
      .replace(/[^A-Za-z0-9]/g, '');
    const stem = GROUP_PREFIX + (letters.slice(0, 40) || 'Group');
    let label = stem;
    while (taken.has(label.toLowerCase())) {
      const number = (repeats.get(stem) ?? 1) + 1;
      repeats.set(stem, number);
      label = `${stem}${number}`;
    }
    taken.add(label.toLowerCase());
    combination.label = label;
    const granted = SQUAD_PERMISSIONS.filter((_, index) => combination.permissions & (1 << index));
    text += `Group=${label}:${granted.join(',')}\n`;
  }
  return text;
}
