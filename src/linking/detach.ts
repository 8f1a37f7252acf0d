import { mainId } from '../../adapters/id-types.ts';
import type { Change } from '../access/change.ts';
import { rememberLinks } from '../access/held-ids.ts';
import { postDm } from '../access/outbox/post.ts';
import { formatIdentifier } from '../identifiers/parse.ts';
import { showIdentifier } from '../identifiers/show.ts';
import { groupBy } from '../platform/group-by.ts';
import { bold } from '../platform/markdown.ts';
import { listOf } from '../platform/text.ts';
import { ensureMember } from '../players/create.ts';
import { type HeldId, linkedMemberOf } from '../players/queries.ts';
import { releaseAccount } from './accounts.ts';

/**
 * Takes these ids' accounts from their owners or claimants. Bans keep every id that they cover. Give `why`
 * unless the member asked for it, and they are told.
 */
export async function detach(tx: Change, ids: readonly HeldId[], why?: string): Promise<void> {
  for (const [accountId, own] of groupBy(ids, (id) => id.accountId)) {
    await recordLostLink(tx, own, why);
    await releaseAccount(tx, accountId);
  }
}

/** Call before one account's link ends. */
export async function recordLostLink(tx: Change, ids: readonly HeldId[], why?: string): Promise<void> {
  const [first] = ids;
  const discordId = first && linkedMemberOf(first);
  if (!discordId) return;
  const ownAct = discordId === tx.actor.id;
  await rememberLinks(tx.db, tx.org.id, { discordId, ids, ownAct });
  await tx.audit({
    action: 'player_unlinked',
    resourceType: 'player',
    resourceId: (await ensureMember(tx, discordId)).id,
    subjects: [discordId, ...ids.map(({ value }) => value)],
    details: { discordId, id: formatIdentifier(first), why },
  });
  if (!why || ownAct) return;
  await postDm(tx, discordId, {
    text: `🔑 ${listOf(ids.map(showIdentifier))} ${ids.length > 1 ? 'are' : 'is'} no longer linked to you in ${bold(tx.org.name)}: ${why}. \`/link\` your own, or tell staff if this is wrong.`,
  });
}

/** An account's kind is its platform. An EOS id goes with any platform, so is a kind only until it is paired. */
export function kindOf(ids: readonly HeldId[]): string | undefined {
  return mainId(ids)?.type;
}
