import { adapterFor } from '../../adapters/registry.ts';
import type { Actor } from '../access/actor.ts';
import type { App } from '../db/app.ts';
import type { Ban } from '../db/tables.ts';
import { groupBy } from '../platform/group-by.ts';
import { listServers } from '../servers/queries.ts';
import { enforcedOn } from './reach.ts';

export interface Caution {
  servers: string[];
  text: string;
}

/** What staff should know of the servers that these bans go to: each sentence once, with the servers that it is about. */
export async function banCautions(app: App, actor: Actor, bans: readonly Ban[]): Promise<Caution[]> {
  const cautions = (await listServers(app, actor))
    .filter((server) => bans.some((ban) => enforcedOn(ban, server)))
    .flatMap(({ name, game, warnings }) =>
      [adapterFor(game).cautions?.ban ?? [], warnings].flat().map((text) => ({ name, text })),
    );
  return [...groupBy(cautions, ({ text }) => text)].map(([text, on]) => ({
    text,
    servers: on.map(({ name }) => name),
  }));
}
