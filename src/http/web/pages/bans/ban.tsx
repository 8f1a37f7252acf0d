import type { BanDetail } from '../../../../bans/detail.ts';
import { editBan } from '../../../../bans/edit.ts';
import { markMistake } from '../../../../bans/mistake.ts';
import { identifierOf } from '../../../../bans/queries.ts';
import { resyncBan } from '../../../../bans/resync.ts';
import { getSelection, liftSelection } from '../../../../bans/selection.ts';
import { entryText, otherIds, remarkLines } from '../../../../bans/state-lines.ts';
import { takeOffBan } from '../../../../bans/take-off.ts';
import { idKey } from '../../../../identifiers/key.ts';
import { formatIdentifier } from '../../../../identifiers/parse.ts';
import { invalid } from '../../../../platform/errors.ts';
import { utcMinute } from '../../../../platform/text.ts';
import { Card, Columns, Facts, Live, Prose } from '../../kit/blocks.tsx';
import { useLevel } from '../../kit/context.ts';
import { ActionButton, Field, FoldedForm, Select } from '../../kit/form.tsx';
import { stripMarkup } from '../../kit/text.ts';
import { Ago, Time } from '../../kit/time.tsx';
import { defineForm, definePage, noSuchPage, type Visit } from '../../route.ts';
import { hasProfile, identifierText, type Names, playerPath } from '../common/people.ts';
import { Marked, Remarks } from '../common/remarks.tsx';
import {
  BanStatus,
  banPath,
  LENGTHS,
  makerOf,
  namesInBans,
  ServerStates,
  SYNC_TONES,
  subjectOf,
} from './parts.tsx';
import { liftedNotice, liftingIn, MistakeBox } from './selection.tsx';

const PATH = '/app/bans/:number';

async function banAt({ app, actor, param }: Visit): Promise<BanDetail> {
  const [ban] = await getSelection(app, actor, { numbers: [param('number')] });
  if (!ban) throw noSuchPage();
  return ban;
}

const lengthOf = ({ expiresAt }: BanDetail): string =>
  expiresAt ? `a ban until ${utcMinute(expiresAt)}` : 'a permanent ban';

function BanFacts({ ban, names }: { ban: BanDetail; names: Names }) {
  const identifier = identifierOf(ban);
  const subject = identifierText(identifier, names);
  const ids = (some: string[]) => some.length > 0 && some.map((text) => <div>{text}</div>);
  const lifter = ban.liftedById ? ` by ${names(ban.liftedById)}` : '';
  return (
    <Facts
      items={[
        ['Reason', <Prose text={ban.reason} />],
        ['Player', hasProfile(identifier) ? <a href={playerPath(identifier)}>{subject}</a> : subject],
        [
          'Also covers',
          ids(otherIds(ban).map((id) => formatIdentifier(id) + (id.claimed ? ' (only claimed)' : ''))),
        ],
        ['Leaves out', ids(ban.leftOut.map((id) => `${formatIdentifier(id)} (only claimed)`))],
        ['Where', ban.serverIds ? 'On chosen servers' : (ban.scope ?? 'Everywhere')],
        ['Made', [<Time at={ban.bannedAt} />, ` by ${makerOf(ban, names)}`]],
        ['Ends', ban.status === 'active' && (ban.expiresAt ? <Time at={ban.expiresAt} /> : 'Never')],
        ['Expired', ban.status === 'expired' && ban.expiresAt && <Time at={ban.expiresAt} />],
        ['Lifted', ban.status === 'lifted' && ban.liftedAt && [<Time at={ban.liftedAt} />, lifter]],
        ['Why lifted', ban.liftReason],
        ['Staff note', ban.note && <Prose text={ban.note} />],
        ['Evidence', ban.evidence.length > 0 && ban.evidence.map((link) => <Evidence link={link} />)],
      ]}
    />
  );
}

/** An import may have brought text that is no web address. */
function Evidence({ link }: { link: string }) {
  return (
    <div>
      {/^https?:\/\//.test(link) ? (
        <a href={link} rel="noreferrer">
          {link}
        </a>
      ) : (
        link
      )}
    </div>
  );
}

function Servers({ ban }: { ban: BanDetail }) {
  const resync = useLevel('moderator') && <ActionButton action={`${banPath(ban)}/resync`} label="Resync" />;
  const remarks = remarkLines(ban).filter(Boolean);
  return (
    <Card title="On each server" aside={resync}>
      <Live id="servers">
        <ul class="rows">
          {ban.entries.map((entry) => (
            <li>
              <Marked tone={SYNC_TONES[entry.syncStatus]}>
                <strong>{entry.serverName}</strong>: {stripMarkup(entryText(entry))}{' '}
                {entry.syncStatus === 'synced' && entry.syncedAt && <Ago at={entry.syncedAt} />}
              </Marked>
            </li>
          ))}
          <Remarks lines={remarks} />
          {ban.entries.length + remarks.length === 0 && <li class="soft">No server holds this ban.</li>}
        </ul>
      </Live>
    </Card>
  );
}

function Changes({ ban }: { ban: BanDetail }) {
  if (!useLevel('moderator')) return null;
  if (ban.status !== 'active') {
    return (
      <Card>
        <p class="soft">A ban that was a mistake counts on no template's ladder.</p>
        <ActionButton
          action={`${banPath(ban)}/mistake`}
          values={{ mistake: ban.mistake ? '' : 'yes' }}
          label={ban.mistake ? 'It was no mistake' : 'Mark as a mistake'}
        />
      </Card>
    );
  }
  const others = ban.identifierType === 'discord_id' ? otherIds(ban) : [];
  return (
    <Card>
      <FoldedForm summary="Edit this ban" action={`${banPath(ban)}/edit`} submit="Save">
        <Field
          name="reason"
          label="Reason"
          value={ban.reason}
          hint="The player sees this."
          rows={2}
          required
        />
        <Field
          name="duration"
          label="New length"
          replaces={lengthOf(ban)}
          hint="Counted from now, or +7d to add a week. Leave it empty to keep the end."
          suggestions={LENGTHS}
        />
        <Field name="note" label="Note" value={ban.note} hint="For staff only." rows={2} />
        <Field
          name="evidence"
          label="Evidence links"
          value={ban.evidence.join('\n')}
          hint="One on each line."
          rows={2}
        />
      </FoldedForm>
      <FoldedForm summary="Lift this ban" action={`${banPath(ban)}/lift`} submit="Lift" tone="danger">
        <Field name="reason" label="Why it is lifted" hint="Optional." />
        <MistakeBox />
      </FoldedForm>
      {others.length > 0 && (
        <FoldedForm
          summary="Take an id off this ban"
          action={`${banPath(ban)}/take-off`}
          submit="Take it off"
        >
          <Select
            name="id"
            label="The id that is not theirs"
            options={others.map((id) => [idKey(id), formatIdentifier(id)])}
          />
        </FoldedForm>
      )}
    </Card>
  );
}

const page = definePage(PATH, 'viewer', async (visit) => {
  const ban = await banAt(visit);
  const names = await namesInBans(visit, [ban]);
  const body = (
    <Columns side={<Servers ban={ban} />}>
      <Card>
        <Live id="facts">
          <BanFacts ban={ban} names={names} />
        </Live>
      </Card>
      <Changes ban={ban} />
    </Columns>
  );
  const lead = (
    <Live id="status">
      <BanStatus ban={ban} />
      <ServerStates entries={ban.entries} unenforcedOn={ban.unenforcedOn} />
    </Live>
  );
  return {
    title: `Ban #${ban.number}: ${subjectOf(ban, names)}`,
    lead,
    back: { label: 'Bans', href: '/app/bans' },
    body,
  };
});

const edit = defineForm(`${PATH}/edit`, 'moderator', async (visit, form) => {
  const ban = await banAt(visit);
  await editBan(visit.app, visit.actor, {
    banId: ban.id,
    reason: form.editedText('reason', ban.reason),
    duration: form.optional('duration') && form.editedText('duration', lengthOf(ban)),
    note: form.editedText('note', ban.note),
    evidence: form.editedText('evidence', ban.evidence.join('\n'))?.split(/\s+/),
  });
  return { notice: 'Saved.' };
});

const lift = defineForm(`${PATH}/lift`, 'moderator', async ({ app, actor, param }, form) => {
  const input = { ...liftingIn(form), numbers: [param('number')], confirmed: form.confirmed };
  return liftedNotice(await liftSelection(app, actor, input));
});

const resync = defineForm(`${PATH}/resync`, 'moderator', async (visit) => {
  const { status } = await resyncBan(visit.app, visit.actor, { banId: (await banAt(visit)).id });
  return { notice: `Sending the ${status === 'active' ? 'ban' : 'unban'} to the servers again.` };
});

const takeOff = defineForm(`${PATH}/take-off`, 'moderator', async (visit, form) => {
  const ban = await banAt(visit);
  const id = ban.covers.find((each) => idKey(each) === form.text('id'));
  if (!id) throw invalid('id', `Ban #${ban.number} does not cover that id.`);
  await takeOffBan(visit.app, visit.actor, { banId: ban.id, id, confirmed: form.confirmed });
  return { notice: `Took ${formatIdentifier(id)} off the ban.` };
});

const mistake = defineForm(`${PATH}/mistake`, 'moderator', async (visit, form) => {
  const ban = await markMistake(visit.app, visit.actor, {
    banId: (await banAt(visit)).id,
    mistake: form.flag('mistake'),
  });
  return { notice: ban.mistake ? 'Marked as a mistake.' : 'It is no longer marked as a mistake.' };
});

export const oneBanRoutes = [page, edit, lift, mistake, resync, takeOff];
