import type { GameEvent } from '../../../adapters/adapter.ts';
import { mainId } from '../../../adapters/id-types.ts';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { postLog } from '../../access/outbox/post.ts';
import { noteAnnouncedBan } from '../../bans/announced.ts';
import { showIdentifier } from '../../identifiers/show.ts';
import { redeemChatCode } from '../../linking/chat-code.ts';
import { showsCodes, showWaitingCodes } from '../../linking/shown-code.ts';
import { recordArrivals, type Sighting } from '../../linking/sightings.ts';
import { bold } from '../../platform/markdown.ts';
import { banEverywhereButton } from '../bans/server-only.ts';
import type { ConnectedRound } from '../round.ts';

/** Offers to spread a ban that a game announced, but whose list we can neither read nor edit. */
export async function onBannedInGame(
  { app, server }: ConnectedRound,
  { player, by }: Extract<GameEvent, { kind: 'banned' }>,
): Promise<void> {
  const id = mainId(player.ids);
  if (!id) return;
  await change(app, system(server.orgId), 'moderator', async (tx) => {
    // They may have come and gone between two looks at the player list.
    const accountIds = (await recordArrivals(tx, server, [player])).map(({ accountId }) => accountId);
    await tx.db.updateTable('accounts').set({ online: false }).where('id', 'in', accountIds).execute();
    await noteAnnouncedBan(tx, server, { id, name: player.name, by });
    await postLog(tx, {
      text: `🎮 ${bold(player.name)} (${showIdentifier(id)}) was banned in the game on ${bold(server.name)} by ${bold(by)}. It holds on that server only, and only its own admins can lift it.`,
      buttons: [banEverywhereButton(id)],
    });
  });
}

export async function onChatCode(
  { app, server, connection }: ConnectedRound,
  { player, text }: Extract<GameEvent, { kind: 'chat' }>,
): Promise<void> {
  const answer = await redeemChatCode(app, server, player, text);
  if (answer) await connection.tell?.(player, answer);
}

/** Shows each player the code that a member is waiting to prove their account with. */
export async function showLinkCodes(
  { app, server, connection }: ConnectedRound,
  present: Sighting[],
): Promise<void> {
  if (present.length === 0 || !showsCodes(server)) return;
  const players = new Map(present.map(({ accountId, player }) => [accountId, player]));
  await showWaitingCodes(app, [...players.keys()], async (accountId, text) => {
    const player = players.get(accountId);
    return !!player && !!(await connection.tell?.(player, text))?.ok;
  });
}
