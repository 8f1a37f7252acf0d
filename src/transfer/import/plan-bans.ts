import { sql } from 'kysely';
import { isInPerson } from '../../access/actor.ts';
import type { View } from '../../access/change.ts';
import { undecidedClaims } from '../../bans/ask-claims.ts';
import { newBan } from '../../bans/bulk/new-ban.ts';
import { staffIds } from '../../bans/bulk/staff-ids.ts';
import { DOUBT_WORDING, idList, isLeftOutUnasked } from '../../bans/claims.ts';
import type { NewBan } from '../../bans/insert.ts';
import { identifierOf, lastBanNumber } from '../../bans/queries.ts';
import { byLongest } from '../../bans/reach.ts';
import { slices } from '../../db/sql.ts';
import type { Ban } from '../../db/tables.ts';
import { keepLongest } from '../../formats/read/collector.ts';
import type { ReadBan } from '../../formats/read/result.ts';
import { isVeryWide } from '../../identifiers/address.ts';
import { idKey } from '../../identifiers/key.ts';
import { formatIdentifier, type Identifier, isGameId } from '../../identifiers/parse.ts';
import { groupBy } from '../../platform/group-by.ts';
import { createPace } from '../../platform/pace.ts';
import { plural } from '../../platform/text.ts';
import { idsLinkedBy } from '../../players/queries.ts';
import type { ScopeOf } from './scopes.ts';
import { type ImportSummary, type Remarks, UNDONE } from './summary.ts';

/** A stored ban that reaches the identifier in `type` and `value`. */
type Stored = Identifier &
  Pick<
    Ban,
    | 'id'
    | 'number'
    | 'scope'
    | 'status'
    | 'reason'
    | 'bannedAt'
    | 'expiresAt'
    | 'shadow'
    | 'feedId'
    | 'guildBan'
  > & {
    /** It is on that identifier, and does not merely cover it. */
    direct: boolean;
    /** For a ban on chosen servers, their names as scopes. */
    servers: string[] | null;
  };

type Verdict =
  | { kind: 'add'; inPlaceOf?: Stored }
  | { kind: 'lengthen' | 'clash'; stored: Stored }
  | { kind: 'alreadyHere' | 'liftedHere' };

export interface BanPlan {
  add: NewBan[];
  lengthen: { stored: Stored; expiresAt: Date | null }[];
  /** Feeds' bans, which make way so that the imported ones do not end when a feed drops them. */
  displace: Stored[];
  counts: ImportSummary['bans'];
}

export async function planBans(
  seen: View,
  read: readonly ReadBan[],
  scopeOf: ScopeOf,
  { problems, warnings }: Remarks,
): Promise<BanPlan> {
  const counts: BanPlan['counts'] = { added: 0, lengthened: 0, alreadyHere: 0, history: 0, liftedHere: 0 };
  const plan: BanPlan = { add: [], lengthen: [], displace: [], counts };
  const guarded = await guardedIds(seen);
  const hasBans = (await lastBanNumber(seen.db, seen.org.id)) > 0;
  const pace = createPace();
  const people = new Map<number | undefined, NewBan>();

  for (const slice of slices(await distinctRows(read, scopeOf), 1_000)) {
    const stored = groupBy(hasBans ? await storedBans(seen, slice) : [], idKey);
    await pace();
    for (const row of slice) {
      const id = identifierOf(row);
      const ban = newBan(row, row.scope, seen.now);
      const active = ban.status === 'active';
      const here = stored.get(idKey(id)) ?? [];
      const verdict = judge(row, ban, here);
      const inDiscord = active && row.discord === true;
      const stays = verdict.kind === 'alreadyHere' || verdict.kind === 'lengthen';
      if (inDiscord && stays && !here.some(({ status, guildBan }) => status === 'active' && guildBan))
        problems.push({
          line: row.line,
          message: `${formatIdentifier(id)} is banned here already, and is not banned from this Discord as the file asks. /ban with discord:True replaces that ban.`,
        });
      const leaveOut = (why: string): void => {
        problems.push({ line: row.line, message: `${formatIdentifier(id)} is left out: ${why}` });
      };
      if (verdict.kind === 'alreadyHere' || verdict.kind === 'liftedHere') counts[verdict.kind]++;
      else if (active && [id, ...(ban.covers ?? [])].some((each) => guarded.has(idKey(each)))) {
        leaveOut('that is you, or staff at your level or above. Only someone higher up can ban them.');
      } else if (inDiscord && (id.type !== 'discord_id' || ban.shadow)) {
        leaveOut(
          'only a ban on a Discord account that is no shadow ban can ban from Discord. Correct the file.',
        );
      } else if (verdict.kind === 'clash') {
        leaveOut(
          `ban #${verdict.stored.number} is of another kind (shadow, or on chosen servers). Use /ban to replace it.`,
        );
      } else if (verdict.kind === 'lengthen') {
        plan.lengthen.push({ stored: verdict.stored, expiresAt: ban.expiresAt });
        counts.lengthened++;
      } else if (verdict.kind === 'add') {
        const first = people.get(row.person);
        if (first && isGameId(id)) {
          first.covers = [...(first.covers ?? []), id];
          continue;
        }
        if (row.person !== undefined && isGameId(id)) people.set(row.person, ban);
        if (verdict.inPlaceOf) plan.displace.push(verdict.inPlaceOf);
        if (active && id.type === 'ip' && isVeryWide(id.value)) {
          warnings.add(`${id.value} is a very wide range, and can kick many players who did nothing.`);
        }
        if (inDiscord) {
          ban.guildBan = 'pending';
          counts.discord = (counts.discord ?? 0) + 1;
        }
        plan.add.push(ban);
        counts[active ? 'added' : 'history']++;
      }
    }
  }
  if (counts.discord)
    warnings.add(
      `${plural(counts.discord, 'ban')} will also ban from this Discord server. Undoing the import lifts that, but does not bring a member back.`,
    );
  for (const warning of await leaveOutDoubtfulClaims(seen, plan.add)) warnings.add(warning);
  return plan;
}

/** A file cannot be asked about each claimed account, so its bans on members cover none that is in doubt. */
async function leaveOutDoubtfulClaims(seen: View, bans: readonly NewBan[]): Promise<string[]> {
  const onMembers = bans.filter((ban) => ban.identifierType === 'discord_id' && ban.status === 'active');
  const byMember = groupBy(onMembers, (ban) => ban.identifierValue);
  const claims = await undecidedClaims(seen, onMembers);
  const doubtful = isInPerson(seen.actor) ? claims : claims.filter(isLeftOutUnasked);
  return doubtful.map(({ claimantDiscordId, ids, doubt }) => {
    for (const ban of byMember.get(claimantDiscordId) ?? []) ban.takenOff = [...(ban.takenOff ?? []), ...ids];
    return `The ban on Discord user ${claimantDiscordId} leaves out ${idList(ids)}, which they only claimed: ${DOUBT_WORDING[doubt]}. If it is theirs, /ban that id.`;
  });
}

function judge(row: ReadBan, ban: NewBan, stored: Stored[]): Verdict {
  // One ban is made for all of a person's ids, so their later rows are found among what it covers.
  const ours = stored.filter(
    (each) =>
      !each.feedId &&
      (each.direct || row.person !== undefined) &&
      (each.servers ? each.servers.some((name) => name === ban.scope) : each.scope === ban.scope),
  );
  const same = ours.filter(
    (each) =>
      each.reason === ban.reason &&
      byLongest(each, ban) === 0 &&
      (!row.bannedAt || each.bannedAt.getTime() === row.bannedAt.getTime()),
  );
  if (ban.status !== 'active') return { kind: same.length > 0 ? 'alreadyHere' : 'add' };

  const asStrong = (each: Stored): boolean => !each.shadow || ban.shadow === true;
  if (ours.some((each) => each.status === 'active' && asStrong(each) && byLongest(each, ban) <= 0))
    return { kind: 'alreadyHere' };
  const holder = stored.find((each) => each.direct && each.status === 'active' && each.scope === ban.scope);
  if (holder && !holder.feedId) {
    const alike = !holder.servers && holder.shadow === (ban.shadow ?? false);
    return { kind: alike ? 'lengthen' : 'clash', stored: holder };
  }
  if (same.some(({ status }) => status === 'lifted')) return { kind: 'liftedHere' };
  return holder && ban.shadow ? { kind: 'clash', stored: holder } : { kind: 'add', inPlaceOf: holder };
}

/** Scopes that were written differently may turn out to be one, where an id can have only one active ban. */
async function distinctRows(
  read: readonly ReadBan[],
  scopeOf: ScopeOf,
): Promise<(ReadBan & { scope: string | null })[]> {
  const pace = createPace();
  const rows = new Map<string, ReadBan & { scope: string | null }>();
  for (const row of read) {
    await pace();
    const scope = scopeOf(row);
    if (scope === undefined) continue;
    const isHistory = row.status === 'expired' || row.status === 'lifted';
    const key = isHistory ? String(rows.size) : `${idKey(identifierOf(row))}\n${scope ?? ''}`;
    // With `{ ...row, scope }`, V8 gives each row a shape of its own, which slows all that reads them.
    keepLongest(rows, key, Object.assign({}, row, { scope }));
  }
  return [...rows.values()];
}

/** Those whom `/ban` would not let this actor ban. */
async function guardedIds(seen: View): Promise<Set<string>> {
  const { db, org, actor, level } = seen;
  const guarded = await staffIds(seen, level);
  if (!isInPerson(actor)) return guarded;
  const own: Identifier[] = [
    { type: 'discord_id', value: actor.id },
    ...(await idsLinkedBy(db, org.id, [actor.id])),
  ];
  return new Set([...guarded, ...own.map(idKey)]);
}

async function storedBans({ db, org }: View, rows: readonly ReadBan[]): Promise<Stored[]> {
  const valuesOf = (some: readonly ReadBan[]): string[] => [
    ...new Set(some.map((row) => row.identifierValue)),
  ];
  // `offset 0` has each subquery run as an index lookup, whatever the planner knows of the tables.
  const found = await sql<Stored>`
    select type, value, direct, id, number, scope, status, reason, banned_at, expires_at, shadow, feed_id, guild_ban,
      case when server_ids is not null then array(select upper(name) from servers where id = any(server_ids)) end as servers
    from (
      select identifier_type as type, identifier_value as value, true as direct, ban.*
      from unnest(${valuesOf(rows)}::text[]) as asked
      cross join lateral (select * from org_bans where identifier_value = asked offset 0) ban
      union all
      select cover.type, cover.value, false, ban.*
      from unnest(${valuesOf(rows.filter(({ person }) => person !== undefined))}::text[]) as asked
      cross join lateral (select * from ban_identifiers where value = asked offset 0) cover
      cross join lateral (select * from org_bans where id = cover.ban_id offset 0) ban
    ) reaching
    where org_id = ${org.id} and not (replaced and lift_reason is not distinct from ${UNDONE})
  `.execute(db);
  return found.rows;
}
