import type { AdminList, ListedBan, ListedMember } from '../adapter.ts';
import { oneLine } from '../text.ts';
import { squadId } from './ids.ts';
import { SQUAD_PERMISSIONS } from './permissions.ts';

const HEADER = '// Written by Gatehouse. Make changes in Discord.\n';
/** Keeps our groups apart from those in the server's own Admins.cfg. */
const GROUP_PREFIX = 'Gatehouse';
/** Most names and reasons: short, trimmed, and with nothing that could end a line or make a keyword. */
const HARMLESS = /^\w(?:[\w ,.-]{0,100}\w)?$/;
const LINES_A_PIECE = 1_000;
const PERMISSION_BITS = new Map<string, number>(SQUAD_PERMISSIONS.map((name, index) => [name, 1 << index]));

/** A Squad group: one for each combination of our groups that some player is in. */
interface Combination {
  names: string[];
  permissions: number;
  label: string;
}

interface Holder {
  note: string;
  combination: Combination;
}

type Group = ListedMember['groups'][number];

/** Tools that read these files search for the keywords anywhere in a line. */
function comment(text: string, fallback: string): string {
  if (HARMLESS.test(text)) return text;
  return (
    oneLine(text)
      .replace(/(admin|group)\s*=|(banned)\s*:/gi, '$1$2 -')
      .trim() || fallback
  );
}

/** Joins as it goes: a long run of small strings takes several times the memory of its text. */
function joined(lines: Iterable<string>): string {
  const pieces: string[] = [];
  const waiting: string[] = [];
  for (const line of lines) if (waiting.push(line) === LINES_A_PIECE) pieces.push(waiting.splice(0).join(''));
  return [...pieces, ...waiting].join('');
}

export function renderBans(bans: Iterable<ListedBan>): string {
  return joined(banLines(bans));
}

function* banLines(bans: Iterable<ListedBan>): Generator<string> {
  for (const { id, until, reason } of bans) {
    const written = squadId(id);
    // 0 is permanent, so no date may round to it.
    const expiry = until ? Math.max(1, Math.ceil(until.getTime() / 1000)) : 0;
    if (written) yield `${written}:${expiry} //${comment(reason, 'No reason given')}\n`;
  }
}

export class SquadAdmins implements AdminList {
  readonly #combinations = new Map<string, Combination>();
  readonly #holders = new Map<string, Holder>();
  readonly #ofOneGroup = new Map<Group, Combination>();

  add(members: Iterable<ListedMember>): this {
    for (const member of members) {
      const combination = this.#combinationOf(member.groups);
      if (combination.permissions === 0) continue;
      const holder = { note: comment(member.name, 'Unnamed'), combination };
      for (const id of member.ids) this.#grant(squadId(id), holder);
    }
    return this;
  }

  render(): string {
    return joined(this.#lines());
  }

  #combinationOf(groups: Group[]): Combination {
    const only = groups.length === 1 ? groups[0] : undefined;
    const known = only && this.#ofOneGroup.get(only);
    if (known) return known;
    const names = groups.map(({ name }) => name);
    const combination = combine(this.#combinations, names, unionOf(groups));
    if (only) this.#ofOneGroup.set(only, combination);
    return combination;
  }

  #grant(id: string | undefined, holder: Holder): void {
    if (!id) return;
    const earlier = this.#holders.get(id);
    if (!earlier) this.#holders.set(id, holder);
    else {
      const [a, b] = [earlier.combination, holder.combination];
      const combination = combine(
        this.#combinations,
        [...a.names, ...b.names],
        a.permissions | b.permissions,
      );
      this.#holders.set(id, { note: earlier.note, combination });
    }
  }

  *#lines(): Generator<string> {
    const used = new Set<Combination>();
    for (const { combination } of this.#holders.values()) used.add(combination);
    const sorted = [...this.#combinations].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, each]) => each);
    yield HEADER + defineGroups(sorted.filter((combination) => used.has(combination)));
    for (const [id, { note, combination }] of this.#holders)
      yield `Admin=${id}:${combination.label} // ${note}\n`;
  }
}

function unionOf(groups: Group[]): number {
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
