import type { Asker, GameId } from '../../adapters/adapter.ts';
import type { Actor, MemberActor } from '../access/actor.ts';
import { type Change, change, viewBeforeChange } from '../access/change.ts';
import { postLog } from '../access/outbox/post.ts';
import { coverAccounts } from '../bans/cover.ts';
import { bansHitting, bansOfHits, ownBans } from '../bans/queries.ts';
import { openBanButton } from '../bans/wording.ts';
import type { App } from '../db/app.ts';
import type { Ban, Org } from '../db/tables.ts';
import { formatIdentifier, isGameId } from '../identifiers/parse.ts';
import { showIdentifier } from '../identifiers/show.ts';
import { conflict, invalid, notFound, Refusal } from '../platform/errors.ts';
import { groupBy } from '../platform/group-by.ts';
import { userMention } from '../platform/markdown.ts';
import { listOf } from '../platform/text.ts';
import { ensureAccount, ensureMember } from '../players/create.ts';
import { type HeldId, idsLinkedBy, idsOfAccounts, linkedMemberOf } from '../players/queries.ts';
import { type PlayerRef, resolveAndName } from '../players/resolve.ts';
import { claimAccount, ownAccount } from './accounts.ts';
import { detach, kindOf } from './detach.ts';
import { requestShownCode, spendShownCode } from './shown-code.ts';

const FINDING_AN_ID =
  'To find your Steam ID, open Steam, tap your name and then Account details: it is the 17-digit number under your name. The address of your profile page works too, and so does an EOS id, or mc: and your Minecraft name.';

export interface Link {
  member: { id: string; username?: string | undefined };
  id: GameId;
  /** The member has proved that it is theirs, so it is taken from anyone who only claimed it. */
  verified: boolean;
  /** Staff made the link: the member owns the account, and keeps their others. */
  byStaff?: boolean;
}

export interface LinkResult {
  org: Org;
  playerId: string;
  id: GameId;
  verified: boolean;
  /** The ids that it took the place of. */
  replaced: GameId[];
  /** The bans on it, or on the member, that they may know of. */
  bans: Ban[];
  /** A ban on another member, which this one may not read, covers it. */
  underAnothersBan: boolean;
  /** The servers on which the game will show them a code that proves it. */
  codeShownOn?: string[];
}

/** A member says that a game id is theirs. */
export async function claimId(app: App, actor: MemberActor, input: { id: string }): Promise<LinkResult> {
  await viewBeforeChange(app, actor, 'member');
  const id = await resolveGameId(app, actor, input.id, 'member');
  // It commits by itself, so that another member's claim cannot keep the owner from proving the account.
  const codeShownOn = await change(app, actor, 'member', (tx) => requestShownCode(tx, actor, id));
  return change(app, actor, 'member', async (tx) => {
    const holderId = codeShownOn.length > 0 && linkedMemberOf(await ensureAccount(tx, id));
    if (holderId && holderId !== actor.id) {
      throw conflict(
        `That id is already linked to another member. If it is yours, join ${listOf(codeShownOn)}: the game will show you a code to type into /link code:.`,
      );
    }
    return { ...(await attach(tx, { member: actor, id, verified: false })), codeShownOn };
  });
}

/** A member types the code that the game showed to the player of the account that they named. */
export async function proveByShownCode(
  app: App,
  actor: MemberActor,
  input: { code: string },
): Promise<LinkResult> {
  const linked = await change(app, actor, 'member', async (tx) => {
    const id = await spendShownCode(tx, actor, input.code);
    return id && attach(tx, { member: actor, id, verified: true });
  });
  if (linked) return linked;
  throw invalid(
    'code',
    'That code is wrong, used or too old. Run /link with your id while you are in the game, and it shows you a new one. A code that Discord gave you goes in the game chat instead.',
  );
}

export async function resolveGameId(
  app: App,
  actor: Actor,
  typed: PlayerRef,
  asker?: Asker,
): Promise<GameId> {
  const id = await resolveAndName(app, actor, typed, 'id', asker).catch((error: unknown) => {
    if (!(error instanceof Refusal) || error.code !== 'invalid') throw error;
    // The usual advice lists ways of naming others, which do not apply here.
    throw invalid('id', `${error.message.replace(/ Use a Steam ID or .*/, '')}\n${FINDING_AN_ID}`);
  });
  if (!isGameId(id)) throw invalid('id', `That is not a game id.\n${FINDING_AN_ID}`);
  return id;
}

export async function attach(tx: Change, { member, id, byStaff, ...link }: Link): Promise<LinkResult> {
  const { db, org } = tx;
  const player = await ensureMember(tx, member.id, member.username);
  const held = await ensureAccount(tx, id);
  const holderId = linkedMemberOf(held);
  const own = holderId === member.id;
  if (holderId && !own) await takeOver(tx, held, holderId, member.id, link.verified);
  const verified = link.verified || (own && held.verified);

  const replaced = byStaff || own ? [] : await makeRoom(tx, member.id, held);
  const proved = link.verified || byStaff;
  if (proved) await ownAccount(tx, held.accountId, player.id, verified);
  else if (!own) await claimAccount(tx, held.accountId, player.id);
  const ids = await idsOfAccounts(db, org.id, [held.accountId]);
  await tx.audit({
    action: 'player_linked',
    resourceType: 'player',
    resourceId: player.id,
    subjects: [member.id, ...[...ids, ...replaced].map(({ value }) => value)],
    details: {
      discordId: member.id,
      id: formatIdentifier(id),
      verified,
      replaced: replaced.map(formatIdentifier),
    },
  });

  // A mere claim does not widen an account ban, or a banned member could get a stranger banned.
  if (proved) await coverAccounts(tx, [{ ids }]);
  const onId = bansOfHits(await bansHitting(db, org.id, ids));
  const onMember = bansOfHits(await bansHitting(db, org.id, [{ type: 'discord_id', value: member.id }]));
  const bans = [...onId, ...onMember.filter((ban) => !onId.some((other) => other.id === ban.id))];
  if (!own || verified !== held.verified) await alertStaff(tx, member.id, id, bans, onId.length > 0);
  const readable = new Set((await ownBans(db, org.id, member.id)).map((ban) => ban.id));
  return {
    org,
    playerId: player.id,
    id,
    verified,
    replaced,
    bans: bans.filter((ban) => readable.has(ban.id)),
    underAnothersBan: bans.some((ban) => !ban.shadow && !readable.has(ban.id)),
  };
}

export function unlinkSelf(app: App, actor: MemberActor): Promise<GameId[]> {
  return change(app, actor, 'member', async (tx) => {
    const ids = await idsLinkedBy(tx.db, tx.org.id, [actor.id]);
    if (ids.length === 0) throw notFound('You have no linked game account. /link adds one.');
    await detach(tx, ids);
    return ids;
  });
}

async function takeOver(
  tx: Change,
  held: HeldId,
  claimantId: string,
  memberId: string,
  verified: boolean,
): Promise<void> {
  if (held.verified)
    throw conflict('Another member has proved that this id is theirs. If that is wrong, ask staff.');
  if (!verified) {
    throw conflict(
      'That id is already linked to another member. If it is yours, run /link with no id to prove it, or ask staff.',
    );
  }
  const ids = await idsOfAccounts(tx.db, tx.org.id, [held.accountId]);
  await detach(tx, ids, 'another member proved that it is theirs');
  await postLog(tx, {
    text: `🔑 ${userMention(memberId)} proved that ${showIdentifier(held)} is theirs, so it was taken from ${userMention(claimantId)}, who had ${held.discordId ? 'not proved' : 'only claimed'} it.`,
  });
}

/** A member has one account of a kind, or one slot could let in all their friends. */
async function makeRoom(tx: Change, memberId: string, incoming: HeldId): Promise<HeldId[]> {
  const kind = kindOf(await idsOfAccounts(tx.db, tx.org.id, [incoming.accountId]));
  const accounts = groupBy(await idsLinkedBy(tx.db, tx.org.id, [memberId]), (id) => id.accountId);
  const replaced = [...accounts.values()].filter((ids) => kindOf(ids) === kind).flat();
  await detach(tx, replaced);
  return replaced;
}

async function alertStaff(
  tx: Change,
  memberId: string,
  id: GameId,
  bans: Ban[],
  idIsBanned: boolean,
): Promise<void> {
  if (bans.length === 0) return;
  const numbers = listOf(bans.map(({ number }) => `#${number}`));
  await postLog(tx, {
    text: idIsBanned
      ? `⚠️ ${userMention(memberId)} linked ${showIdentifier(id)}, which is banned (${numbers}). It grants them nothing.`
      : `⚠️ ${userMention(memberId)}, who is banned (${numbers}), claimed ${showIdentifier(id)}. The ban does not cover it, as it may be a stranger's. If it is theirs, \`/ban\` it.`,
    buttons: bans.slice(0, 5).map(openBanButton),
  });
}
