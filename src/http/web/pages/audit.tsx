import { idKey } from '../../../identifiers/key.ts';
import { isGameId } from '../../../identifiers/parse.ts';
import { listAudit } from '../../../orgs/audit/list.ts';
import type { Part } from '../../../orgs/audit/parts.ts';
import { tellAudit } from '../../../orgs/audit/tell.ts';
import { Refusal } from '../../../platform/errors.ts';
import { shorten } from '../../../platform/text.ts';
import { type HeldId, lookUpIds } from '../../../players/queries.ts';
import { Card, Empty, Notice } from '../kit/blocks.tsx';
import { Filter, PAGE_SIZE, Pager, Results, Search } from '../kit/table.tsx';
import { Time } from '../kit/time.tsx';
import { definePage, type Visit } from '../route.ts';
import { banPath } from './bans/parts.tsx';
import { keepRefusal } from './common/asking.ts';
import { type Guild, guildOf } from './common/guild.ts';
import { hasProfile, identifierText, type Names, namesOf, playerPath } from './common/people.ts';

/** Each value is the start of some actions. */
const KINDS = [
  ['', 'Everything'],
  ['ban', 'Bans'],
  ['appeal', 'Appeals'],
  ['kick', 'Kicks'],
  ['warning', 'Warnings'],
  ['player', 'Links and notes'],
  ['member', 'Group members'],
  ['group', 'Groups'],
  ['server', 'Servers'],
  ['staff', 'Staff'],
  ['feed', 'Feeds'],
  ['import', 'Imports'],
  ['org', 'Settings'],
] as const;
const SPANS = [
  ['', 'Any time'],
  ['1d', 'Last day'],
  ['7d', 'Last week'],
  ['30d', 'Last 30 days'],
] as const;
const TEXT_SHOWN = 200;

/** What the ids on a page of the audit are called. */
interface Known {
  names: Names;
  guild: Guild;
  players: Map<string, HeldId>;
}

function draw(part: Part, { names, guild, players }: Known) {
  if (typeof part === 'string') return part;
  switch (part.kind) {
    case 'name':
      return <strong>{part.text}</strong>;
    case 'text':
      return part.whole ? part.text : shorten(part.text, TEXT_SHOWN);
    case 'user':
      return <strong>{names(part.id)}</strong>;
    case 'role':
    case 'channel':
      return <strong>{guild[part.kind].name(part.id)}</strong>;
    case 'ban':
      return <a href={banPath(part)}>#{part.number}</a>;
    case 'time':
      return <Time at={part.at} />;
    case 'player': {
      const text = identifierText(part.identifier, names);
      const name = players.get(idKey(part.identifier))?.name;
      return hasProfile(part.identifier)
        ? [
            <a href={playerPath(part.identifier)}>{name || text}</a>,
            name && <span class="soft"> ({text})</span>,
          ]
        : text.replace(/^./, (first) => first.toLowerCase());
    }
  }
}

function discordIdIn(part: Part): string | undefined {
  if (typeof part === 'string') return undefined;
  if (part.kind === 'user') return part.id;
  return part.kind === 'player' && part.identifier.type === 'discord_id' ? part.identifier.value : undefined;
}

async function knownIn(visit: Visit, parts: Part[]): Promise<Known> {
  const ids = parts.flatMap((part) =>
    typeof part !== 'string' && part.kind === 'player' ? part.identifier : [],
  );
  return {
    names: await namesOf(visit, parts.map(discordIdIn)),
    guild: await guildOf(visit),
    players: await lookUpIds(visit.app.db, visit.org.id, ids.filter(isGameId)),
  };
}

async function results(visit: Visit) {
  const { app, actor, query } = visit;
  const filter = { player: query('q') ?? query('player'), action: query('action'), since: query('since') };
  const page = await listAudit(app, actor, { ...filter, cursor: query('cursor'), limit: PAGE_SIZE }).catch(
    keepRefusal,
  );
  if (page instanceof Refusal) return <Notice tone="warn">{page.message}</Notice>;
  const rows = page.items.map((row) => ({ at: row.createdAt, ...tellAudit(row) }));
  const known = await knownIn(
    visit,
    rows.flatMap(({ sentence, details }) => [...sentence, ...details]),
  );
  return (
    <>
      {!query('q') && filter.player && (
        <Notice tone="info">
          Only what concerns {filter.player}. <a href="/app/audit">Show everything</a>
        </Notice>
      )}
      <Card>
        {rows.length === 0 ? (
          <Empty title="Nothing in the audit matches">Try a longer time, or another kind of change.</Empty>
        ) : (
          <ul class="rows">
            {rows.map(({ at, sentence, details }) => (
              <li>
                <div>{sentence.map((part) => draw(part, known))}</div>
                <small>
                  <Time at={at} />
                  {details.length > 0 && [' · ', details.map((part) => draw(part, known))]}
                </small>
              </li>
            ))}
          </ul>
        )}
      </Card>
      <Pager next={page.nextCursor} />
    </>
  );
}

export const audit = definePage('/app/audit', 'viewer', async (visit) => ({
  title: 'Audit',
  lead: 'Who changed what, and when.',
  body: (
    <>
      <Search label="A player's id">
        <Filter name="action" label="Kind of change" options={KINDS} />
        <Filter name="since" label="When" options={SPANS} />
      </Search>
      <Results>{await results(visit)}</Results>
    </>
  ),
}));
