import type { Child } from 'hono/jsx';
import { appealsAgainst } from '../../../../bans/appeals/against.ts';
import type { BanDetail } from '../../../../bans/detail.ts';
import { playerHistory } from '../../../../bans/history.ts';
import type { SanctionDetail } from '../../../../bans/sanctions/queries.ts';
import { outcomeText } from '../../../../bans/sanctions/wording.ts';
import type { Row } from '../../../../db/tables.ts';
import type { Identifier } from '../../../../identifiers/parse.ts';
import { Empty, type Tone } from '../../kit/blocks.tsx';
import { PAGE_SIZE } from '../../kit/table.tsx';
import { Time } from '../../kit/time.tsx';
import type { Visit } from '../../route.ts';
import { BanStatus, banPath, makerOf, peopleIn } from '../bans/parts.tsx';
import { type Names, namesOf } from '../common/people.ts';
import { Marked } from '../common/remarks.tsx';

interface Entry {
  at: Date;
  tone: Tone;
  title: Child;
  text?: string | null;
  by?: string | null;
}

function banEntries(ban: BanDetail, names: Names): Entry[] {
  const link = (what: string) => <a href={banPath(ban)}>{what}</a>;
  const made: Entry = {
    at: ban.bannedAt,
    tone: ban.status === 'active' ? 'bad' : 'plain',
    title: [link(`Ban #${ban.number}`), ' · ', <BanStatus ban={ban} />],
    text: ban.reason,
    by: makerOf(ban, names),
  };
  if (ban.status !== 'lifted' || !ban.liftedAt) return [made];
  const by = ban.liftedById && names(ban.liftedById);
  return [
    made,
    { at: ban.liftedAt, tone: 'good', title: link(`Ban #${ban.number} lifted`), text: ban.liftReason, by },
  ];
}

function sanctionEntry(sanction: SanctionDetail, names: Names): Entry {
  const { createdAt, kind, reason, createdById } = sanction;
  const title = `${kind === 'kick' ? 'Kick' : 'Warning'} · ${outcomeText(sanction)}`;
  return { at: createdAt, tone: 'warn', title, text: reason, by: createdById && names(createdById) };
}

function appealEntry(appeal: Row<'appeals'>, names: Names): Entry {
  const { id, status, createdAt, decidedAt, decidedById, decisionReason } = appeal;
  return {
    at: decidedAt ?? createdAt,
    tone: 'info',
    title: <a href={`/app/appeals/${id}`}>Appeal {status === 'pending' ? 'waiting' : status}</a>,
    text: decisionReason,
    by: decidedById && names(decidedById),
  };
}

/** One page of a player's bans, kicks and warnings, with the unbans and appeals that belong to them. */
export async function timelineOf(visit: Visit, player: Identifier, cursor?: string) {
  const { app, actor } = visit;
  const { items, nextCursor } = await playerHistory(app, actor, { player, cursor, limit: PAGE_SIZE });
  const bans = items.flatMap(({ ban }) => ban ?? []);
  const sanctions = items.flatMap(({ sanction }) => sanction ?? []);
  const appeals = await appealsAgainst(app, actor, bans);
  const names = await namesOf(visit, [
    ...bans.flatMap(peopleIn),
    ...sanctions.map(({ createdById }) => createdById),
    ...appeals.map(({ decidedById }) => decidedById),
  ]);
  const entries = [
    ...bans.flatMap((ban) => banEntries(ban, names)),
    ...sanctions.map((sanction) => sanctionEntry(sanction, names)),
    ...appeals.map((appeal) => appealEntry(appeal, names)),
  ].sort((a, b) => b.at.getTime() - a.at.getTime());
  return { timeline: <Timeline entries={entries} />, nextCursor };
}

function Timeline({ entries }: { entries: Entry[] }) {
  if (entries.length === 0)
    return <Empty title="A clean record">No ban, kick or warning from Gatehouse.</Empty>;
  return (
    <ol class="rows">
      {entries.map(({ at, tone, title, text, by }) => (
        <li>
          <Marked tone={tone}>
            <div class="title">{title}</div>
            {text}
            <small>
              <Time at={at} />
              {by && ` by ${by}`}
            </small>
          </Marked>
        </li>
      ))}
    </ol>
  );
}
