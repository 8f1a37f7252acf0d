import type { ServedLists } from '../../../adapters/adapter.ts';
import { type ExportedGroup, type ExportedMember, groupSchema, memberSchema } from '../json-export.ts';
import { type Chunks, csvChunks, idCell, jsonChunks, pick, type Rows, slicesOf } from './chunks.ts';

interface Membership {
  group: ExportedGroup;
  /** Missing on the one row of a group that has nobody in it. */
  member?: ExportedMember;
}

async function* membershipsOf(groups: Rows<ExportedGroup>): AsyncIterable<Membership> {
  for await (const group of groups) {
    if (group.members.length === 0) yield { group };
    for (const member of group.members) yield { group, member };
  }
}

export function writeGroupsCsv(groups: Rows<ExportedGroup>): Chunks {
  return csvChunks<Membership>(
    {
      group: ({ group }) => group.name,
      permissions: ({ group }) => group.permissions.join(' '),
      scope: ({ group }) => group.scope,
      groupActive: ({ group }) => group.active,
      name: ({ member }) => member?.name,
      ids: ({ member }) => member?.ids.map(idCell).join(' '),
      discordId: ({ member }) => member?.discordId,
      source: ({ member }) => member?.source,
      expiresAt: ({ member }) => member?.expiresAt,
    },
    membershipsOf(groups),
  );
}

export function writeGroupsJson(groups: Rows<ExportedGroup>): Chunks {
  return jsonChunks('groups', groups, (group) => ({
    ...Object.fromEntries(pick(group, groupSchema.shape)),
    members: group.members.map((member) => Object.fromEntries(pick(member, memberSchema.shape))),
  }));
}

/** The game takes only ASCII letters and digits. Names that then come out the same get a number. */
function freeName(name: string, taken: Set<string>): string {
  const stem = name.normalize('NFKD').replace(/[^A-Za-z0-9]/g, '') || 'Group';
  let free = stem;
  for (let number = 2; taken.has(free.toLowerCase()); number++) free = `${stem}${number}`;
  taken.add(free.toLowerCase());
  return free;
}

/** What holds at `now`: the format has no way to say that a group is off or that a membership ends. */
export async function* writeAdminsCfg(groups: Rows<ExportedGroup>, now: Date, lists: ServedLists): Chunks {
  const comment = (text = ''): string => {
    const safe = lists.comment(text);
    return safe && ` // ${safe}`;
  };
  const taken = new Set<string>();
  for await (const group of groups) {
    if (!group.active) continue;
    const name = freeName(group.name, taken);
    const written = new Set<string>();
    yield `Group=${name}:${group.permissions.join(',')}${name === group.name ? '' : comment(group.name)}\n`;
    for await (const slice of slicesOf(group.members)) {
      let lines = '';
      for (const member of slice.filter(({ expiresAt }) => !expiresAt || expiresAt > now)) {
        for (const { type, value } of member.ids) {
          if (!lists.takes({ type, value }) || written.has(value)) continue;
          written.add(value);
          lines += `Admin=${value}:${name}${comment(member.name)}\n`;
        }
      }
      yield lines;
    }
    yield '\n';
  }
}
