import type { BanDetail, EntryState } from '../../../../bans/detail.ts';
import { identifierOf } from '../../../../bans/queries.ts';
import { entryText } from '../../../../bans/state-lines.ts';
import type { Ban } from '../../../../db/tables.ts';
import { listOf, plural } from '../../../../platform/text.ts';
import { Badge } from '../../kit/blocks.tsx';
import { useLevel } from '../../kit/context.ts';
import { capitalise, stripMarkup } from '../../kit/text.ts';
import { Ago } from '../../kit/time.tsx';
import type { Visit } from '../../route.ts';
import { identifierText, type Names, namesOf } from '../common/people.ts';

export const LENGTHS = ['1 hour', '1 day', '3 days', '1 week', '1 month', 'permanent'];
/** Past this many servers, those that have confirmed share one badge. */
const SERVERS_ONE_BY_ONE = 5;

export const banPath = ({ number }: Pick<Ban, 'number'>): string => `/app/bans/${number}`;

/** The Discord ids that a ban's page or row may name. */
export function peopleIn({
  identifierType,
  identifierValue,
  createdById,
  liftedById,
}: Ban): (string | null)[] {
  return [identifierType === 'discord_id' ? identifierValue : null, createdById, liftedById];
}

export function namesInBans(visit: Visit, bans: readonly Ban[]): Promise<Names> {
  return namesOf(visit, bans.flatMap(peopleIn));
}

export function subjectOf(ban: BanDetail, names: Names): string {
  return ban.playerName ?? identifierText(identifierOf(ban), names);
}

export function makerOf({ feedName, createdById, importId }: Ban, names: Names): string {
  if (feedName) return `the feed ${feedName}`;
  if (importId) return 'an import';
  return createdById ? names(createdById) : 'a forgotten member';
}

export function BanButton() {
  if (!useLevel('moderator')) return null;
  return (
    <a class="button primary" href="/app/bans/new">
      Ban a player
    </a>
  );
}

export function BanStatus({ ban: { status, shadow, expiresAt, mistake } }: { ban: Ban }) {
  if (status !== 'active')
    return (
      <Badge>
        {capitalise(status)}
        {mistake && ', a mistake'}
      </Badge>
    );
  return (
    <span>
      {shadow && 'Shadow, '}
      {expiresAt ? [shadow ? 'ends ' : 'Ends ', <Ago at={expiresAt} />] : shadow ? 'permanent' : 'Permanent'}
    </span>
  );
}

export const SYNC_TONES = { synced: 'good', pending: 'warn', failed: 'bad' } as const;

/** Colour is never the only sign: a server that has not confirmed says so in words. */
function EntryBadge({ entry }: { entry: EntryState }) {
  const { serverName, syncStatus, action } = entry;
  const settledUnban = action === 'unban' && syncStatus === 'synced';
  return (
    <span
      class={`badge ${settledUnban ? 'plain' : SYNC_TONES[syncStatus]}`}
      title={stripMarkup(entryText(entry))}
    >
      {syncStatus === 'synced' && <span aria-hidden="true">✓ </span>}
      {serverName}
      <span class={syncStatus === 'synced' ? 'unseen' : undefined}>
        : {action === 'unban' && 'unban '}
        {syncStatus}
      </span>
    </span>
  );
}

export function ServerStates({ entries, unenforcedOn }: Pick<BanDetail, 'entries' | 'unenforcedOn'>) {
  const synced = entries.filter(({ syncStatus }) => syncStatus === 'synced');
  const grouped = entries.length > SERVERS_ONE_BY_ONE && synced.length > 1;
  return (
    <div class="badges">
      {grouped && <Badge tone="good">✓ {synced.length} servers synced</Badge>}
      {entries
        .filter((entry) => !grouped || !synced.includes(entry))
        .map((entry) => (
          <EntryBadge entry={entry} />
        ))}
      {unenforcedOn.length > 0 && (
        <span class="badge absent" title={`${listOf(unenforcedOn)} cannot enforce this kind of ban`}>
          Not on {unenforcedOn.length > 1 ? plural(unenforcedOn.length, 'server') : unenforcedOn}
        </span>
      )}
      {entries.length + unenforcedOn.length === 0 && <span class="soft">On no server</span>}
    </div>
  );
}
