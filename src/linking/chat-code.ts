import type { GameId, OnlinePlayer } from '../../adapters/adapter.ts';
import { mainId } from '../../adapters/id-types.ts';
import { adapterFor } from '../../adapters/registry.ts';
import { system } from '../access/actor.ts';
import { type Change, change } from '../access/change.ts';
import { postDm } from '../access/outbox/post.ts';
import type { App } from '../db/app.ts';
import type { Server } from '../db/tables.ts';
import { later } from '../platform/clock.ts';
import { Refusal } from '../platform/errors.ts';
import { bold, lines, plain } from '../platform/markdown.ts';
import { CHALLENGE_MS, type Challenge, challenger, takeChallenge } from './challenges.ts';
import { codeIn, MOST_WRONG_CODES } from './codes.ts';
import { attach } from './link.ts';
import { recogniseAccounts } from './sightings.ts';
import { linkedMessage } from './wording.ts';

export function looksLikeCode(text: string): boolean {
  return codeIn(text) !== undefined;
}

/** A code works only on the servers of the org that gave it. */
export const chatSecret = (orgId: string, code: string): string => `${orgId} ${code}`;

/**
 * Verifies the account of a player who typed a member's code. Gives the line to show them in game, if any. Where
 * the game has no private messages, the member is told of a refusal by DM.
 */
export async function redeemChatCode(
  app: App,
  server: Server,
  player: OnlinePlayer,
  text: string,
): Promise<string | undefined> {
  const code = codeIn(text);
  const id = mainId(player.ids);
  if (!code || !id) return undefined;
  // It commits by itself, so that the code is spent even if the link is refused: the whole server may have read it.
  const spent = await change(app, system(server.orgId), 'member', (tx) => spend(tx, player, code));
  if (typeof spent !== 'object') return spent;
  try {
    await change(app, challenger(spent), 'member', (tx) => link(tx, spent, id, player, server));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (!adapterFor(server.game).can.tell) {
      const text = `${bold(player.name)} typed your code on ${bold(server.name)}, but was not linked. ${plain(error.message, 600)}`;
      await change(app, system(server.orgId), 'member', (tx) => postDm(tx, challenger(spent).id, { text }));
    }
    return `Not linked. ${error.message}`;
  }
  return `Your game account is now linked to the Discord user ${spent.username}. If that is not you, tell staff.`;
}

/** Gives the code's challenge, or else what to tell the player. */
async function spend(
  tx: Change,
  player: OnlinePlayer,
  code: string,
): Promise<Challenge | string | undefined> {
  const { db, org, now } = tx;
  const [sighting] = await recogniseAccounts(tx, [player]);
  if (!sighting) return undefined;
  const { wrongCodes, wrongCodesUntil } = await db
    .selectFrom('accounts')
    .select(['wrongCodes', 'wrongCodesUntil'])
    .where('id', '=', sighting.accountId)
    .executeTakeFirstOrThrow();
  const wrong = wrongCodesUntil && wrongCodesUntil > now ? wrongCodes : 0;
  const challenge = await takeChallenge(db, { kind: 'chat', secret: chatSecret(org.id, code), now });
  if (wrong >= MOST_WRONG_CODES) return undefined;
  if (challenge) return challenge;
  await db
    .updateTable('accounts')
    .set({ wrongCodes: wrong + 1, wrongCodesUntil: later(now, CHALLENGE_MS) })
    .where('id', '=', sighting.accountId)
    .execute();
  return wrong + 1 < MOST_WRONG_CODES
    ? 'That link code is wrong, used or too old. Run /link in Discord for a new one.'
    : 'Too many wrong link codes. Wait 15 minutes, then run /link in Discord for a new one.';
}

/** The DM is how a member learns that somebody else typed their code first. */
async function link(
  tx: Change,
  challenge: Challenge,
  id: GameId,
  player: OnlinePlayer,
  server: Server,
): Promise<void> {
  const member = challenger(challenge);
  const message = linkedMessage(await attach(tx, { member, id, verified: true }));
  const typed = `${bold(player.name)} typed your code on ${bold(server.name)}. If that was not you, run \`/unlink\` in ${bold(tx.org.name)}.`;
  await postDm(tx, member.id, { ...message, text: lines(message.text, typed) });
}
