import { type Actor, isInPerson } from '../access/actor.ts';
import { type Change, viewBeforeChange } from '../access/change.ts';
import { syncGuildBan } from '../access/outbox/post.ts';
import type { App } from '../db/app.ts';
import type { Ban } from '../db/tables.ts';
import { isVeryWide } from '../identifiers/address.ts';
import { sameIdentifier } from '../identifiers/key.ts';
import type { Identifier } from '../identifiers/parse.ts';
import { parseNewEnd, requireFuture } from '../platform/duration.ts';
import { invalid, requireConfirmation } from '../platform/errors.ts';
import { listOf, optionalText, plural, requireText, utcMinute } from '../platform/text.ts';
import type { PlayerRef } from '../players/resolve.ts';
import { findServer } from '../servers/queries.ts';
import { requireScope } from '../servers/scopes.ts';
import { logDoubtfulStep, logNewBans, tellPlayer } from './announce.ts';
import { type ClaimsAnswer, claimsQuestion, undecidedClaims, withAnswer } from './ask-claims.ts';
import type { DoubtfulClaim } from './claims.ts';
import { endBans, expireIfDue, handOverAppeals } from './end.ts';
import { publishBans } from './entries.ts';
import { changeWithBrake, claimsByStaff, requireBannable } from './guards.ts';
import { insertBans, type NewBan } from './insert.ts';
import { NOTE_LENGTH, REASON_LENGTH } from './limits.ts';
import { bullets, previewNames, resolvePlayers, userIdsAmong } from './player-list.ts';
import { bansHitting, bansOfHits, coveredIds, identifierOf } from './queries.ts';
import { auditBan } from './record.ts';
import {
  concludeSanctions,
  type Issued,
  issueSanction,
  type NewSanction,
  type SanctionResult,
} from './sanctions/issue.ts';
import { type LadderStep, ladderStep } from './templates.ts';
import { isWide } from './wide-bans.ts';

export interface BanInput {
  /** Text may name several. */
  player: PlayerRef;
  reason: string;
  /** As typed. With neither this nor `expiresAt`, a template's ladder decides, or else it is permanent. */
  duration?: string | undefined;
  expiresAt?: Date | null | undefined;
  scope?: string | null | undefined;
  serverIds?: string[] | undefined;
  note?: string | null | undefined;
  shadow?: boolean | undefined;
  /** Ban them from the guild as well. */
  discord?: boolean | undefined;
  /** End the ban that is there already, and make this one in its place. A number allows only the ban that was shown. */
  replace?: boolean | number | undefined;
  confirmed?: boolean | undefined;
  /** What staff chose when they were asked about claimed accounts. */
  claims?: ClaimsAnswer | undefined;
  /** The caller can show a kick or a warning, so a template's ladder may give one in place of the ban. */
  mayWarn?: boolean;
}

export interface BanResult {
  created: Ban[];
  /** The bans that were there already, for the players who got no new one. */
  existing: Ban[];
  /** The bans that were ended to make way. */
  replaced: Ban[];
  /** The kicks and warnings that a ladder gave in place of bans. */
  sanctions: SanctionResult[];
  /** The step that a template chose, when there is one player. */
  step?: LadderStep | undefined;
}

export async function createBans(app: App, actor: Actor, input: BanInput): Promise<BanResult> {
  await viewBeforeChange(app, actor, 'moderator');
  const identifiers = await resolvePlayers(app, actor, input.player);

  const { issued, ...result } = await changeWithBrake(app, actor, async (tx, brake) => {
    const terms = await checkTerms(tx, input, identifiers);
    const existing: Ban[] = [];
    const replaced: Ban[] = [];
    const planned: NewBan[] = [];
    const instead: NewSanction[] = [];
    const steps: (LadderStep | undefined)[] = [];
    for (const identifier of identifiers) {
      await requireBannable(tx, identifier);
      const duplicate = await findDuplicate(tx, identifier, terms.scope);
      if (duplicate && input.replace !== true && input.replace !== duplicate.number) {
        existing.push(duplicate);
        continue;
      }
      if (duplicate) replaced.push(duplicate);
      const chosen = input.expiresAt !== undefined || input.duration?.trim();
      // A warning would give a shadow ban away, and can stand for none of the others.
      const mayWarn =
        !!input.mayWarn && !terms.shadow && !terms.guildBan && !duplicate && !isWide(identifier.type);
      const step = chosen
        ? undefined
        : await ladderStep(tx, terms.reason, identifier, { beingReplaced: duplicate, mayWarn });
      steps.push(step);
      if (step?.sanction) {
        instead.push({ kind: step.sanction, named: identifier, reason: step.template, inPlaceOf: terms });
        continue;
      }
      planned.push({
        ...terms,
        ...(duplicate && (await carriedOver(tx, duplicate, input))),
        identifierType: identifier.type,
        identifierValue: identifier.value,
        expiresAt: input.expiresAt
          ? requireFuture(input.expiresAt, tx.now, 'expiresAt')
          : parseNewEnd(step?.length ?? input.duration, tx.now, duplicate),
      });
    }
    const issued: Issued[] = [];
    if (steps.length === 0) return { created: [], existing, replaced, issued };
    await brake(steps.length);
    const doubtful = isInPerson(actor) ? await undecidedClaims(tx, planned) : [];
    await askFirst(tx, input, { planned, instead, existing, doubtful });
    const decided = isInPerson(actor) ? withAnswer(planned, doubtful, input.claims) : planned;

    const step = steps.length === 1 ? steps[0] : undefined;
    for (const sanction of instead) issued.push(await issueSanction(tx, sanction));
    if (planned.length === 0) return { created: [], existing, replaced, issued, step };

    await endBans(tx, replaced, { status: 'lifted', reason: 'Replaced by a new ban', replaced: true });
    const created = await publishBans(tx, (await insertBans(tx, decided)).ids);
    await handOverAppeals(tx, replaced, created);
    for (const ban of created) {
      const { reason, expiresAt, scope, shadow } = ban;
      await auditBan(tx, 'ban_created', ban, {
        reason,
        expiresAt,
        scope,
        shadow,
        discord: ban.guildBan !== null,
      });
      await tellPlayer(tx, ban);
      if (ban.guildBan) await syncGuildBan(tx, ban.identifierValue);
    }
    await logNewBans(tx, created, replaced);
    if (step && created[0]) await logDoubtfulStep(tx, created[0], step);
    return { created, existing, replaced, issued, step };
  });
  return { ...result, sanctions: await concludeSanctions(app, actor, issued) };
}

type Terms = Pick<Ban, 'reason' | 'note' | 'scope' | 'serverIds' | 'shadow' | 'guildBan'>;

async function checkTerms(tx: Change, input: BanInput, identifiers: Identifier[]): Promise<Terms> {
  if (input.discord && identifiers.some(({ type }) => type !== 'discord_id')) {
    throw invalid('discord', 'A Discord ban needs a Discord account. Name the player with an @mention.');
  }
  if (input.discord && input.shadow) {
    throw invalid(
      'discord',
      'A shadow ban must go unnoticed, and a Discord ban would not. Choose one of the two.',
    );
  }
  if (input.serverIds?.length === 0) {
    throw invalid('serverInstanceIds', 'The list of servers is empty. Leave it out to ban on all of them.');
  }
  const serverIds: string[] = [];
  for (const id of new Set(input.serverIds)) serverIds.push((await findServer(tx, id)).id);
  return {
    reason: requireText('reason', input.reason, REASON_LENGTH),
    note: optionalText('note', input.note, NOTE_LENGTH),
    scope: await requireScope(tx, input.scope),
    serverIds: input.serverIds ? serverIds : null,
    shadow: input.shadow ?? false,
    guildBan: input.discord ? 'pending' : null,
  };
}

async function findDuplicate(
  tx: Change,
  identifier: Identifier,
  scope: string | null,
): Promise<Ban | undefined> {
  const same = (ban: Ban): boolean => ban.scope === scope && sameIdentifier(identifierOf(ban), identifier);
  const duplicate = bansOfHits(await bansHitting(tx.db, tx.org.id, [identifier])).find(same);
  return duplicate && !(await expireIfDue(tx, duplicate)) ? duplicate : undefined;
}

/** A replacement keeps what staff knew and decided, frees no id that was unlinked since, and keeps a guild ban. */
async function carriedOver(tx: Change, old: Ban, input: BanInput): Promise<Partial<NewBan>> {
  const ids = await coveredIds(tx.db, [old.id]);
  const keepsGuildBan = old.guildBan !== null && input.discord === undefined && !input.shadow;
  return {
    covers: ids.filter(({ removed }) => !removed),
    takenOff: ids.filter(({ removed }) => removed),
    evidence: old.evidence,
    ...(!input.note?.trim() && { note: old.note }),
    ...(keepsGuildBan && { guildBan: 'pending' }),
  };
}

interface Plan {
  planned: NewBan[];
  instead: NewSanction[];
  existing: Ban[];
  doubtful: DoubtfulClaim[];
}

async function askFirst(
  tx: Change,
  input: BanInput,
  { planned, instead, existing, doubtful }: Plan,
): Promise<void> {
  const wide = planned.filter((ban) => ban.identifierType === 'ip' && isVeryWide(ban.identifierValue));
  const identifiers = [...[...planned, ...existing].map(identifierOf), ...instead.map(({ named }) => named)];
  const nameOf = await previewNames(tx, identifiers);
  const parts: string[] = [];
  if (identifiers.length > 1 && planned.length > 0) {
    const [first] = planned;
    const where = `${first?.scope ? `in ${first.scope}` : 'everywhere'}${input.discord ? ', and from this Discord' : ''}`;
    const line = (ban: NewBan): string =>
      `${nameOf(identifierOf(ban))}, ${ban.expiresAt ? `until ${utcMinute(ban.expiresAt)}` : 'permanently'}`;
    parts.push(
      `This ${first?.shadow ? 'shadow-bans' : 'bans'} ${plural(planned.length, 'player')} ${where}:`,
      ...bullets(planned.map(line)),
    );
  }
  if (identifiers.length > 1 && instead.length > 0) {
    const line = ({ kind, named }: NewSanction): string =>
      `${nameOf(named)}, ${kind === 'kick' ? 'a kick' : 'a warning'}`;
    parts.push('In place of a ban, the template gives:', ...bullets(instead.map(line)));
  }
  if (existing.length > 0) {
    parts.push(`Banned already, and left as they are: ${listOf(existing.map(identifierOf).map(nameOf), 5)}.`);
  }
  if (wide.length > 0) {
    const ranges = listOf(wide.map((ban) => ban.identifierValue));
    const are = wide.length === 1 ? 'is a very wide range: it' : 'are very wide ranges: each';
    parts.push(`${ranges} ${are} can hold a whole provider, and kick many players who did nothing.`);
  }
  const byStaff = tx.actor.source === 'rest' ? [] : await claimsByStaff(tx, planned.map(identifierOf));
  parts.push(...byStaff.map(({ text }) => text));
  const userIds = [...userIdsAmong(identifiers), ...byStaff.map(({ discordId }) => discordId)];
  if (doubtful.some(({ accountId }) => !input.claims?.shown.includes(accountId)))
    throw claimsQuestion(doubtful, { preview: parts, userIds, replace: input.replace ?? false });
  if (parts.length > 0) requireConfirmation(input.confirmed || !!input.claims, parts.join('\n'), userIds);
}
