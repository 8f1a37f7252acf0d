import type { GameId } from '../../adapters/adapter.ts';
import { adapterFor } from '../../adapters/registry.ts';
import type { MemberActor } from '../access/actor.ts';
import type { Change } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { oneOf } from '../db/sql.ts';
import type { Server } from '../db/tables.ts';
import { later, MINUTE } from '../platform/clock.ts';
import { hashToken, newToken } from '../platform/secrets.ts';
import { ensureAccount } from '../players/create.ts';
import { idsOfAccounts } from '../players/queries.ts';
import { serversOf } from '../servers/queries.ts';
import { saveChallenge } from './challenges.ts';
import { codeIn, MOST_WRONG_CODES, newCode } from './codes.ts';

// Where a game gives us no chat, proof runs the other way: a member names an account, the game shows a code to
// whoever is playing on it, and that member types the code into Discord. It works for nobody else.

/** However often a member asks, a player gets no more than one message in this time. */
const SHOW_EVERY_MS = MINUTE;

/** For each bot: when each member's last code for each account was shown. A stored request holds only their latest account. */
const lastShown = new WeakMap<App['settings'], Map<string, Date>>();

function recentlyShown({ settings, clock }: App): Map<string, Date> {
  const shown = lastShown.get(settings) ?? new Map<string, Date>();
  lastShown.set(settings, shown);
  for (const [key, at] of shown) if (later(at, SHOW_EVERY_MS) <= clock.now()) shown.delete(key);
  return shown;
}

const hashOf = (orgId: string, discordId: string, code: string): string =>
  hashToken(`${orgId} ${discordId} ${code}`);

export function showsCodes({ game, host }: Server): boolean {
  return host !== null && adapterFor(game).can.linkProof === 'shown';
}

/** Has a code shown to whoever plays on this account. Gives the names of the servers that can show it. */
export async function requestShownCode(tx: Change, member: MemberActor, id: GameId): Promise<string[]> {
  const { db, org, now } = tx;
  const servers = (await serversOf(db, org.id)).filter(
    (server) => showsCodes(server) && server.enforces.includes(id.type),
  );
  if (servers.length === 0) return [];
  const { accountId, verified } = await ensureAccount(tx, id);
  if (verified) return [];
  const justShown = await db
    .selectFrom('linkChallenges')
    .select('accountId')
    .where((eb) => eb.and({ orgId: org.id, discordId: member.id, accountId }))
    .where('shownAt', '>', later(now, -SHOW_EVERY_MS))
    .executeTakeFirst();
  // Until a code is shown, the secret is one that nobody can type.
  if (!justShown) await saveChallenge(tx, member, { kind: 'shown', secret: newToken(), now }, accountId);
  for (const server of servers) tx.signal('servers', { serverId: server.id });
  return servers.map(({ name }) => name);
}

/** Makes a code for each request that waits for one of these accounts, and has `show` give it to that account's player. */
export async function showWaitingCodes(
  app: App,
  accountIds: readonly string[],
  show: (accountId: string, text: string) => Promise<boolean>,
): Promise<void> {
  const { db, clock } = app;
  const recent = recentlyShown(app);
  const waiting = await db
    .selectFrom('linkChallenges')
    .selectAll()
    .where(oneOf('accountId', accountIds))
    .where('shownAt', 'is', null)
    .where('expiresAt', '>', clock.now())
    .execute();
  for (const { orgId, discordId, username, accountId, secretHash: unshown } of waiting) {
    const request = `${discordId} ${accountId}`;
    if (recent.has(request)) continue;
    const code = newCode();
    const secretHash = hashOf(orgId, discordId, code);
    const challenges = db.updateTable('linkChallenges').returning('secretHash');
    // The member may have named another account since, for which this code must not work.
    const taken = challenges.set({ secretHash, shownAt: clock.now() }).where('secretHash', '=', unshown);
    if (!accountId || !(await taken.executeTakeFirst())) continue;
    const text = `Your link code is ${code}. If you are ${username} on Discord, type it there into /link code: and if not, tell it to nobody.`;
    let shown = false;
    try {
      shown = await show(accountId, text);
    } finally {
      if (shown) recent.set(request, clock.now());
      else await challenges.set({ shownAt: null }).where('secretHash', '=', secretHash).execute();
    }
  }
}

/** The id that the member has proved, if this is their code. A wrong one is counted, so let the transaction commit. */
export async function spendShownCode(
  { db, org, now }: Change,
  member: MemberActor,
  typed: string,
): Promise<GameId | undefined> {
  const own = { orgId: org.id, discordId: member.id, kind: 'shown' } as const;
  const spent = await db
    .deleteFrom('linkChallenges')
    .where((eb) => eb.and({ ...own, secretHash: hashOf(org.id, member.id, codeIn(typed) ?? '') }))
    .where('expiresAt', '>', now)
    .where('wrongCodes', '<', MOST_WRONG_CODES)
    .returning('accountId')
    .executeTakeFirst();
  if (spent?.accountId) {
    const [id] = await idsOfAccounts(db, org.id, [spent.accountId]);
    return id && { type: id.type, value: id.value };
  }
  await db
    .updateTable('linkChallenges')
    .set((eb) => ({ wrongCodes: eb('wrongCodes', '+', 1) }))
    .where((eb) => eb.and(own))
    .execute();
  return undefined;
}
