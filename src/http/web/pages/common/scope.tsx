import { adapterFor } from '../../../../../adapters/registry.ts';
import { listServers } from '../../../../servers/queries.ts';
import { Select } from '../../kit/form.tsx';
import type { Visit } from '../../route.ts';

/** The community's scopes as they are stored, each with what staff know it as. */
export type Scopes = ReadonlyMap<string, string>;

export async function scopesOf({ app, actor }: Visit): Promise<Scopes> {
  const servers = await listServers(app, actor);
  return new Map([
    ...servers.map(({ name }) => [name.toUpperCase(), name] as const),
    ...servers.map(({ game }) => [game.toUpperCase(), `Every ${adapterFor(game).title} server`] as const),
    ...servers.flatMap(({ labels }) => labels.map((label) => [label, `Servers labelled ${label}`] as const)),
  ]);
}

export function ScopeField({ scopes, value }: { scopes: Scopes; value?: string | null }) {
  return <Select name="scope" label="Where" value={value} options={[['', 'Every server'], ...scopes]} />;
}
