import type { Named } from '../../../../db/tables/dashboard.ts';
import { getGuildNames } from '../../../../orgs/guild-names.ts';
import { invalid } from '../../../../platform/errors.ts';
import { groupBy } from '../../../../platform/group-by.ts';
import type { Options } from '../../kit/table.tsx';
import type { Visit } from '../../route.ts';
import type { Submission } from '../../submission.ts';

/** The roles, or the text channels, of the community's Discord. */
export interface Directory {
  /** Such as `@Donor` or `#mod-log`. */
  name(id: string): string;
  /** All of them by name. One that is `chosen` is listed even if it has been deleted, so that a form can keep it. */
  options(chosen?: string | null): Options;
}

export type Guild = Record<'role' | 'channel', Directory>;

function directoryOf(items: Named[], kind: keyof Guild): Directory {
  const sign = kind === 'role' ? '@' : '#';
  const byName = groupBy(items, ({ name }) => sign + name.replace(/^@/, ''));
  // Discord lets several have one name.
  const labels = new Map(
    [...byName].flatMap(([label, same]) =>
      same.map(({ id }) => [id, same.length > 1 ? `${label} (${id})` : label]),
    ),
  );
  const name = (id: string): string => labels.get(id) ?? `unknown ${kind} ${id}`;
  return {
    name,
    options: (chosen) =>
      [...new Set([...labels.keys(), ...(chosen ? [chosen] : [])])]
        .map((id) => [id, name(id)] as const)
        .sort(([, a], [, b]) => a.localeCompare(b)),
  };
}

export async function guildOf({ app, actor }: Visit): Promise<Guild> {
  const { roles, channels } = await getGuildNames(app, actor);
  return { role: directoryOf(roles, 'role'), channel: directoryOf(channels, 'channel') };
}

/** The role that was chosen in a field, which may have been deleted since the page was drawn. */
export function roleIn({ org }: Visit, form: Submission, field: string): string {
  if (org.guildRoleIds.includes(form.text(field))) return form.text(field);
  throw invalid(field, "Choose one of this Discord's roles.");
}
