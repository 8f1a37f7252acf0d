import type { AdminList, ListedBan, ListedMember } from '../adapter.ts';
import { comment } from './comment.ts';
import { squadId } from './ids.ts';
import { SQUAD_PERMISSIONS } from './permissions.ts';

const HEADER = '// Written by Gatehouse. Make changes in Discord.\n';
/** Keeps our groups apart from those in the server's own Admins.cfg. */
const GROUP_PREFIX = 'Gatehouse';
const PERMISSION_BITS = new Map<string, number>(SQUAD_PERMISSIONS.map((name, index) => [name, 1 << index]));

export function renderBans(bans: Iterable<ListedBan>): string {
  let text = '';
  for (const { id, until, reason } of bans) {
    const written = squadId(id);
    // 0 is permanent, so no date may round to it.
    const expiry = until ? Math.max(1, Math.ceil(until.getTime() / 1000)) : 0;
    if (written) text += `${written}:${expiry} //${comment(reason) || 'No reason given'}\n`;
  }
  return text;
}

/** A Squad group: one for each combination of our groups that some player is in. */
interface Combination {
  key: string;
  names: string[];
  /** One bit for each permission. */
  permissions: number;
  /** Its name in the list. Empty until a line needs it. */
  label: string;
}

type Group = ListedMember['groups'][number];

const byKey = (a: Combination, b: Combination): number => (a.key < b.key ? -1 : 1);

export class SquadAdmins implements AdminList {
  readonly #combinations = new Map<string, Combination>();
  /** In lower case. */
  readonly #labelsTaken = new Set<string>();
  /** How many labels have been numbered for each stem. */
  readonly #repeats = new Map<string, number>();

  page(members: Iterable<ListedMember>): { text: string; labels: string[] } {
    const holders = new Map<string, { name: string; combination: Combination }>();
    for (const { ids, name, groups } of members) {
      const own = this.#combine(
        groups.map((group) => group.name),
        unionOf(groups),
      );
      if (own.permissions === 0) continue;
      for (const id of ids.flatMap((each) => squadId(each) ?? [])) {
        const earlier = holders.get(id);
        if (!earlier) holders.set(id, { name, combination: own });
        else {
          const { names, permissions } = earlier.combination;
          earlier.combination = this.#combine([...names, ...own.names], permissions | own.permissions);
        }
      }
    }
    const used = [...new Set([...holders.values()].map(({ combination }) => combination))].sort(byKey);
    for (const combination of used) combination.label ||= this.#newLabel(combination.names);
    let text = '';
    for (const [id, { name, combination }] of holders)
      text += `Admin=${id}:${combination.label} // ${comment(name) || 'Unnamed'}\n`;
    return { text, labels: used.map(({ label }) => label) };
  }

  heading(labels: ReadonlySet<string>): string {
    const used = [...this.#combinations.values()].filter(({ label }) => labels.has(label)).sort(byKey);
    const lines = used.map(({ label, permissions }) => {
      const granted = SQUAD_PERMISSIONS.filter((_, index) => permissions & (1 << index));
      return `Group=${label}:${granted.join(',')}\n`;
    });
    return HEADER + lines.join('');
  }

  #combine(groupNames: string[], permissions: number): Combination {
    const names = groupNames.length > 1 ? [...new Set(groupNames)].sort() : groupNames;
    const key = `${names.join('\0')}\0${permissions}`;
    const combination = this.#combinations.get(key) ?? { key, names, permissions, label: '' };
    this.#combinations.set(key, combination);
    return combination;
  }

  /** The game takes only ASCII letters and digits, so names that come out the same get a number. */
  #newLabel(names: string[]): string {
    const letters = names
      .join('')
      .normalize('NFKD')
      .replace(/[^A-Za-z0-9]/g, '');
    const stem = GROUP_PREFIX + (letters.slice(0, 40) || 'Group');
    let label = stem;
    while (this.#labelsTaken.has(label.toLowerCase())) {
      const number = (this.#repeats.get(stem) ?? 1) + 1;
      this.#repeats.set(stem, number);
      label = `${stem}${number}`;
    }
    this.#labelsTaken.add(label.toLowerCase());
    return label;
  }
}

function unionOf(groups: Group[]): number {
  let bits = 0;
  for (const group of groups) for (const name of group.permissions) bits |= PERMISSION_BITS.get(name) ?? 0;
  return bits;
}
