import type { Child } from 'hono/jsx';
import { listAllBans, type ServerOnlyDetail } from '../../../../bans/list.ts';
import { liftServerOnlyBans } from '../../../../bans/server-only.ts';
import { listWatches, type WatchDetail } from '../../../../bans/watchlist/manage.ts';
import { formatIdentifier, type Identifier } from '../../../../identifiers/parse.ts';
import { labelOf } from '../../../../identifiers/show.ts';
import { getPlayer, type PlayerProfile } from '../../../../linking/profile.ts';
import { requireConfirmation } from '../../../../platform/errors.ts';
import { listOf } from '../../../../platform/text.ts';
import type { AccountSummary } from '../../../../players/list.ts';
import { notePlayer, noteToEdit } from '../../../../players/notes.ts';
import { placeText, serverLines, warningLines } from '../../../../whitelist/standing-lines.ts';
import { Badge, Card, Columns, Facts, Prose } from '../../kit/blocks.tsx';
import { useLevel } from '../../kit/context.ts';
import { ActionButton, Field, FoldedForm } from '../../kit/form.tsx';
import { PAGE_SIZE, Pager } from '../../kit/table.tsx';
import { capitalise } from '../../kit/text.ts';
import { Ago } from '../../kit/time.tsx';
import { defineForm, definePage } from '../../route.ts';
import { ServerStates } from '../bans/parts.tsx';
import { ServerOnlyLength } from '../bans/table.tsx';
import { identifierText, namesOf, playerPath } from '../common/people.ts';
import { Remarks } from '../common/remarks.tsx';
import { Deeds, LastSeen, nameOfNamed, nameOfPlayer } from './parts.tsx';
import { timelineOf } from './timeline.tsx';

const PATH = '/app/players/:player';

function Note({ on, note }: { on: Identifier; note: string | null }) {
  return (
    <>
      {note && <Facts items={[['Staff note', <Prose text={note} />]]} />}
      {useLevel('moderator') && (
        <FoldedForm
          summary={note ? 'Edit the note' : 'Add a note'}
          action={`${playerPath(on)}/note`}
          submit="Save the note"
        >
          <Field
            name="note"
            label="Note"
            value={note}
            hint="For staff only. Empty it to remove it."
            rows={3}
          />
        </FoldedForm>
      )}
    </>
  );
}

function Account({ account, profile }: { account: AccountSummary; profile: PlayerProfile }) {
  const { ids, name, verified, note } = account;
  const former = profile.formerNames
    .filter(({ accountId }) => accountId === account.id)
    .map((each) => each.name);
  const link = profile.player?.discordId && (
    <Badge tone={verified ? 'good' : 'warn'}>{verified ? 'Verified' : 'Not verified'}</Badge>
  );
  return (
    <Card title="Game account" aside={link}>
      <Facts
        items={[
          ['Name', name],
          ['Former names', former.length > 0 && listOf(former, 30)],
          ...ids.map((id): [string, Child] => [labelOf(id.type), <code>{formatIdentifier(id)}</code>]),
          ['Last seen', <LastSeen account={account} />],
        ]}
      />
      {ids[0] && <Note on={ids[0]} note={note} />}
    </Card>
  );
}

function Member({ profile: { player } }: { profile: PlayerProfile }) {
  if (!player?.discordId) return null;
  const { discordId, username, note, accounts } = player;
  return (
    <Card title="Discord member">
      <Facts
        items={[
          ['Username', username && `@${username}`],
          ['Id', <code>{discordId}</code>],
          ['In game', accounts.length === 0 && 'No linked account'],
        ]}
      />
      <Note on={{ type: 'discord_id', value: discordId }} note={note} />
    </Card>
  );
}

function Whitelist({ profile }: { profile: PlayerProfile }) {
  const { groups, servers } = profile;
  return (
    <Card title="Whitelist">
      <ul class="rows">
        {groups.map((place) => (
          <li>
            <a href={`/app/groups/${place.groupId}`}>{place.groupName}</a>
            <small>
              {capitalise(placeText({ ...place, expiresAt: null }))}
              {place.expiresAt && [place.state === 'expired' ? ' ' : ', ends ', <Ago at={place.expiresAt} />]}
            </small>
          </li>
        ))}
        <Remarks lines={[...serverLines(profile), ...warningLines(profile)]} />
        {groups.length + servers.length === 0 && <li class="soft">There are no servers yet.</li>}
      </ul>
    </Card>
  );
}

function Alts({ profile: { addresses, alts } }: { profile: PlayerProfile }) {
  if (!addresses?.length) return null;
  return (
    <Card title="Addresses and possible alts">
      <ul class="rows">
        {addresses.slice(0, 10).map(({ address, country, lastSeenAt }) => (
          <li>
            <code>{address}</code>
            <small>
              {country && `${country.name}, `}
              <Ago at={lastSeenAt} />
            </small>
          </li>
        ))}
        {alts?.map(({ player, addresses: shared }) => (
          <li>
            <a href={playerPath(player.id)}>{nameOfPlayer(player)}</a>
            <small>Also seen at {listOf(shared, 3)}</small>
          </li>
        ))}
      </ul>
      {!!alts?.length && (
        <small>Households and mobile networks share addresses. This is a hint, not proof.</small>
      )}
    </Card>
  );
}

function InGameBans({ bans }: { bans: ServerOnlyDetail[] }) {
  if (bans.length === 0) return null;
  const lift = useLevel('moderator') && bans.find(({ action }) => action === 'ban');
  return (
    <Card
      title="Banned in the game itself"
      aside={lift && <ActionButton action={`/app/in-game-bans/${lift.id}/lift`} label="Lift" />}
    >
      <ul class="rows">
        {bans.map((ban) => (
          <li>
            {ban.reason || 'No reason given'}
            <small>
              <ServerOnlyLength ban={ban} />
            </small>
            <ServerStates entries={[ban.state]} unenforcedOn={[]} />
          </li>
        ))}
      </ul>
    </Card>
  );
}

function Watched({ watch, player }: { watch: WatchDetail | undefined; player: Identifier }) {
  if (!watch) return null;
  const stop = useLevel('moderator') && (
    <ActionButton action={`${playerPath(player)}/unwatch`} label="Stop watching" />
  );
  return (
    <Card title="On the watchlist" aside={stop}>
      <Facts
        items={[
          ['Note', watch.note],
          ['Ends', watch.expiresAt ? <Ago at={watch.expiresAt} /> : 'When staff remove it'],
        ]}
      />
    </Card>
  );
}

const page = definePage(PATH, 'viewer', async (visit) => {
  const { app, actor, param, query } = visit;
  const profile = await getPlayer(app, actor, { player: param('player') });
  const { named, player } = profile;
  const { timeline, nextCursor } = await timelineOf(visit, named, query('cursor'));
  const active = (await listAllBans(app, actor, { player: named, status: 'active', limit: PAGE_SIZE })).items;
  const [watch] = (await listWatches(app, actor, { player: named, limit: 1 })).items;
  const name = player
    ? nameOfNamed(player, named)
    : identifierText(named, await namesOf(visit, [named.value]));
  const side = (
    <>
      <Card
        title="History"
        aside={<a href={`/app/audit?player=${encodeURIComponent(formatIdentifier(named))}`}>In the audit</a>}
      >
        {timeline}
      </Card>
      <Pager next={nextCursor} />
      <Alts profile={profile} />
    </>
  );
  const body = (
    <Columns side={side}>
      <Watched watch={watch} player={named} />
      <InGameBans bans={active.flatMap(({ serverOnly }) => serverOnly ?? [])} />
      {player?.accounts.map((account) => (
        <Account account={account} profile={profile} />
      ))}
      <Member profile={profile} />
      <Whitelist profile={profile} />
    </Columns>
  );
  const bans = active.flatMap(({ ban }) => ban ?? []);
  const lead = (
    <div class="badges">
      {bans.map(({ number, shadow }) => (
        <a class="badge bad" href={`/app/bans/${number}`}>
          {shadow ? 'Shadow-banned' : 'Banned'} by #{number}
        </a>
      ))}
      {!player && 'Never linked or seen here.'}
    </div>
  );
  const back = { label: 'Players', href: '/app/players' };
  return { title: name, lead, back, actions: <Deeds id={named} name={name} />, body };
});

const note = defineForm(`${PATH}/note`, 'moderator', async ({ app, actor, param }, form) => {
  const player = param('player');
  const typed = form.editedText('note', (await noteToEdit(app, actor, { player })).note);
  if (typed === undefined) return { notice: 'You left the note as it was.' };
  const saved = await notePlayer(app, actor, { player, note: typed });
  return { notice: saved.note ? 'Saved the note.' : 'Removed the note.' };
});

const liftInGame = defineForm(
  '/app/in-game-bans/:entryId/lift',
  'moderator',
  async ({ app, actor, param }, form) => {
    requireConfirmation(form.confirmed, 'This lifts every ban on this player that an admin made in a game.');
    const entryId = /^\d{1,15}$/.test(param('entryId')) ? Number(param('entryId')) : 0;
    const lifted = await liftServerOnlyBans(app, actor, { entryId });
    return {
      notice: `Lifting the in-game ban on ${listOf([...new Set(lifted.map(({ serverName }) => serverName))])}.`,
    };
  },
);

export const profileRoutes = [page, note, liftInGame];
