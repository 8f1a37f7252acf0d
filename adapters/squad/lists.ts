import type { AdminList, ListedBan, ListedMember } from '../adapter.ts';
import { oneLine } from '../text.ts';
import { squadId } from './ids.ts';
import { SQUAD_PERMISSIONS } from './permissions.ts';

const HEADER = '// Written by Gatehouse. Make changes in Discord.\n';
/** Keeps our groups apart from those in the server's own Admins.cfg. */
const GROUP_PREFIX = 'Gatehouse';
const LINES_A_PIECE = 1_000;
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
  readonly #holders = new Map<string, { note: string; combination: Combination }>();

  add(members: Iterable<ListedMember>): this {
    for (const member of members) {
      const names = member.groups.map((group) => group.name);
      const permissions = unionOf(member.groups);
      if (permissions === 0) continue;
      const note = comment(member.name, 'Unnamed');
      for (const id of member.ids) this.#grant(squadId(id), note, names, permissions);
    }
    return this;
  }

  render(): string {
    return joined(this.#lines());
  }

  #grant(id: string | undefined, note: string, names: string[], permissions: number): void {
    if (!id) return;
    const earlier = this.#holders.get(id);
    const held = earlier?.combination;
    const combination = held
      ? combine(this.#combinations, [...held.names, ...names], held.permissions | permissions)
      : combine(this.#combinations, names, permissions);
    this.#holders.set(id, { note: earlier?.note ?? note, combination });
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
