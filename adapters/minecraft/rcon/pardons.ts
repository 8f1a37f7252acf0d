import type { BanTarget, GiveWay, Outcome } from '../../adapter.ts';
import { POSTPONED } from '../../orders.ts';
import { kindOf } from '../ids.ts';
import { editByHand } from '../wording.ts';
import {
  type BanParts,
  type BanReply,
  failureOf,
  isAnswered,
  isPlayer,
  sendBan,
  sendPardon,
  subjectsOf,
} from './ban-commands.ts';
import { type ListedBan, type ListedBans, listOf } from './ban-list.ts';
import { taggedReason } from './ban-rows.ts';
import { asMessage, isSafeName } from './syntax.ts';

interface Pardon {
  id: BanTarget;
  subject: string;
  reply: BanReply;
  /** Why their present name is not known, if the pardon had to go to the name under which they are listed. */
  unnamed: Outcome | undefined;
}

interface Readings {
  before: ListedBans;
  after: ListedBans;
  /** The rows that went in between, and that no pardon has been found to account for. */
  gone: Set<ListedBan>;
  asked: ReadonlySet<string>;
}

const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** Pardons by name, which may reach somebody else. So the list is read before and after. */
export async function pardonAll(parts: BanParts, ids: BanTarget[], giveWay?: GiveWay): Promise<Outcome[]> {
  const before = await parts.reader.readAll(ids.map(listOf));
  const subjectOf = await subjectsOf(parts, ids);
  const pardons = new Map<BanTarget, Pardon | Outcome>();
  for (const id of ids) {
    if (pardons.size > 0 && giveWay?.()) break;
    const named = await subjectOf(id);
    const [subject, unnamed] =
      typeof named === 'string' ? [named] : [before.get(id.value)?.subject ?? '', named];
    if (unnamed && !isSafeName(subject)) pardons.set(id, unnamed);
    else pardons.set(id, { id, subject, unnamed, reply: await sendPardon(parts.console, id, subject) });
  }

  const after = await parts.reader.readAll(ids.filter(({ value }) => before.has(value)).map(listOf));
  const gone = new Set([...before.values()].filter(({ id }) => isPlayer(id) && !after.has(id.value)));
  const asked = new Set(ids.map(({ value }) => value));
  const outcomes: Outcome[] = [];
  for (const id of ids) {
    const pardon = pardons.get(id) ?? POSTPONED;
    outcomes.push('ok' in pardon ? pardon : await check(parts, pardon, { before, after, gone, asked }));
  }
  return outcomes;
}

async function check(parts: BanParts, pardon: Pardon, readings: Readings): Promise<Outcome> {
  const { id, subject, reply, unnamed } = pardon;
  const [held, left] = [readings.before.get(id.value), readings.after.get(id.value)];
  if (!isAnswered(reply)) return held && !left ? { ok: true } : (unnamed ?? failureOf(reply, id, subject));
  // Once our row has gone, one on a later holder of the name may be taken for this player's.
  if (!held || left?.written !== held.written) return { ok: true };
  // The name that reached them when they were banned still does, unless the server has to make up its UUID.
  const reached =
    !isPlayer(id) || (kindOf(id.value) === 'mojang' && !unnamed && sameName(subject, held.subject));
  if (reached && left.mayBePasted) {
    parts.reader.notePasted(left);
    return { ok: true };
  }
  if (reply.meaning === 'done') await putBack(parts, pardon, readings);
  const error = `The server takes ${subject} for another player, so the ban is still in its list. ${editByHand('banned-players.json')}, or use the management protocol.`;
  return unnamed ?? { ok: false, error };
}

/** Bans again whomever a pardon freed by mistake, with the reason that they had. Their row may be under an old name. */
async function putBack(
  { console }: BanParts,
  { id, subject }: Pardon,
  { gone, asked }: Readings,
): Promise<void> {
  const strays = [...gone].filter((ban) => !asked.has(ban.id.value));
  const lost =
    [...gone].find((ban) => sameName(ban.subject, subject)) ?? (strays.length === 1 ? strays[0] : undefined);
  if (lost) gone.delete(lost);
  if (lost && asked.has(lost.id.value)) return;
  const tagged = lost && lost.written !== lost.reason;
  const reason = tagged ? taggedReason(lost.reason, lost.id, subject) : asMessage(lost?.reason ?? '');
  await sendBan(console, id, subject, reason);
}
