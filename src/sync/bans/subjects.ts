import type { BanTarget } from '../../../adapters/adapter.ts';
import { coveredIds, identifierOf } from '../../bans/queries.ts';
import { enforcedOn } from '../../bans/reach.ts';
import { entryIdentifier } from '../../bans/server-only.ts';
import { isListable } from '../../identifiers/enforced.ts';
import { idKey } from '../../identifiers/key.ts';
import { groupBy } from '../../platform/group-by.ts';
import type { Round } from '../round.ts';
import type { Task } from './entries.ts';
import type { BatchScope } from './list-reader.ts';

/** A task, and whom it is about. */
export interface Subject extends Task {
  /** The ids that it names, those that staff took off its ban included. */
  named: (BanTarget & { removed: boolean })[];
  /** It is a ban in force, from which no id has been taken off. */
  onlyAdds: boolean;
}

/** Whether a batch can do without the game's list, needs it, or needs it read again. */
export type ListNeed = 'optional' | 'required' | 'fresh';

export async function subjectsOf({ app, server }: Round, tasks: readonly Task[]): Promise<Subject[]> {
  const banIds = tasks.flatMap(({ ban }) => ban?.id ?? []);
  const covered = groupBy(await coveredIds(app.db, banIds), (id) => id.banId);
  return tasks.map(({ entry, ban }) => {
    const own = ban?.identifierType === 'ip' ? identifierOf(ban) : entryIdentifier(entry);
    const named =
      own && isListable(server, own) ? [{ ...own, removed: false }] : (covered.get(ban?.id ?? '') ?? []);
    const inForce = !!ban && entry.action === 'ban' && enforcedOn(ban, server);
    return { entry, ban, named, onlyAdds: inForce && !named.some(({ removed }) => removed) };
  });
}

/** Only the list shows what there is to remove. A ban on an address may have to be taken out again, to spare staff. */
export function listNeedOf(subjects: readonly Subject[]): ListNeed {
  const removesNothing = subjects.every(({ onlyAdds, ban }) => onlyAdds && ban?.identifierType !== 'ip');
  return removesNothing ? 'optional' : 'required';
}

export function scopeOf(subjects: readonly Subject[]): BatchScope {
  return {
    keys: new Set(subjects.flatMap(({ named, entry }) => [...named.map(idKey), ...entry.storedIds])),
    banNumbers: new Set(subjects.map(({ ban }) => ban?.number)),
  };
}
