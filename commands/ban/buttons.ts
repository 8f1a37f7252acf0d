import { viewBeforeChange } from '../../src/access/change.ts';
import { getBan } from '../../src/bans/detail.ts';
import { editBan } from '../../src/bans/edit.ts';
import { liftBan } from '../../src/bans/lift.ts';
import { NOTE_LENGTH, REASON_LENGTH } from '../../src/bans/limits.ts';
import { listBans } from '../../src/bans/list.ts';
import { markMistake } from '../../src/bans/mistake.ts';
import { findActiveBan, identifierOf } from '../../src/bans/queries.ts';
import { resyncBan } from '../../src/bans/resync.ts';
import { takeOffBan } from '../../src/bans/take-off.ts';
import { type Action, defineAction } from '../../src/discord/command.ts';
import { editedText } from '../../src/discord/interactions/prefilled.ts';
import { gameIdOfKey } from '../../src/identifiers/key.ts';
import { listAudit } from '../../src/orgs/audit/list.ts';
import { lines, plain } from '../../src/platform/markdown.ts';
import { utcMinute } from '../../src/platform/text.ts';
import { auditLine } from '../audit.ts';
import { historyLine, liveCard, subjectOf } from './card.ts';
import { resyncReply } from './resync.ts';
import { unbanReply } from './unban.ts';

const show = defineAction({
  id: 'ban-show',
  async run(context) {
    const banId = context.args[0] ?? context.values[0] ?? '';
    return liveCard(context, [await getBan(context.app, context.actor, { banId })]);
  },
});

const edit = defineAction({
  id: 'ban-edit',
  async run(context) {
    const {
      app,
      actor,
      form,
      args: [banId = ''],
    } = context;
    const ban = await findActiveBan(await viewBeforeChange(app, actor, 'moderator'), banId);
    if (form) {
      const edited = await editBan(app, actor, {
        banId,
        reason: editedText(context, 'reason', ban.reason),
        duration: form.duration,
        note: editedText(context, 'note', ban.note),
        evidence: editedText(context, 'evidence', ban.evidence.join('\n'))?.split(/\s+/),
      });
      return liveCard(context, [edited], '✏️ Edited the ban on');
    }
    const end = ban.expiresAt ? `It ends ${utcMinute(ban.expiresAt)}` : 'It is permanent';
    return {
      title: `Edit ban #${ban.number}`,
      fields: [
        {
          id: 'reason',
          label: 'Reason',
          hint: 'The player sees this.',
          value: ban.reason,
          long: true,
          max: REASON_LENGTH,
        },
        {
          id: 'duration',
          label: 'New length, from now',
          hint: `${end}. Leave empty to keep that, or type 7d or permanent.`,
          optional: true,
          max: 50,
        },
        {
          id: 'note',
          label: 'Note',
          hint: 'For staff only.',
          value: ban.note ?? '',
          optional: true,
          long: true,
          max: NOTE_LENGTH,
        },
        {
          id: 'evidence',
          label: 'Evidence links',
          hint: 'One on each line.',
          value: ban.evidence.join('\n'),
          optional: true,
          long: true,
        },
      ],
    };
  },
});

const resync = defineAction({
  id: 'ban-resync',
  async run(context) {
    const ban = await resyncBan(context.app, context.actor, { banId: context.args[0] ?? '' });
    return resyncReply(context, [ban]);
  },
});

const lift = defineAction({
  id: 'ban-lift',
  async run(context) {
    const {
      app,
      actor,
      form,
      args: [banId = ''],
    } = context;
    if (form) return unbanReply(context, await liftBan(app, actor, { banId, reason: form.reason }));
    const ban = await findActiveBan(await viewBeforeChange(app, actor, 'moderator'), banId);
    return {
      title: `Lift ban #${ban.number}`,
      fields: [
        { id: 'reason', label: 'Reason', hint: 'Why it is lifted.', optional: true, max: REASON_LENGTH },
      ],
    };
  },
});

const history = defineAction({
  id: 'ban-history',
  async run({ app, actor, args: [banId = ''] }) {
    const ban = await getBan(app, actor, { banId });
    const changes = await listAudit(app, actor, { resourceId: ban.id, limit: 10 });
    const all =
      ban.identifierType === 'ip'
        ? undefined
        : await listBans(app, actor, { player: identifierOf(ban), limit: 10 });
    const others = all?.items.filter(({ id }) => id !== ban.id) ?? [];
    return {
      text: lines(
        `**History of ban #${ban.number}** on ${subjectOf(ban)}`,
        changes.items.map(auditLine),
        changes.nextCursor && '… `/audit player:` has the earlier changes.',
        others.length > 0 && '\n**Their other bans**',
        others.map((other) => `#${other.number} ${plain(other.reason, 80)}\n-# ${historyLine(other)}`),
        all?.nextCursor && '… `/bans player:` has the rest.',
      ),
    };
  },
});

const takeOff = defineAction({
  id: 'ban-take-off',
  async run(context) {
    const {
      app,
      actor,
      confirmed,
      args: [banId = ''],
      values: [key = ''],
    } = context;
    const ban = await takeOffBan(app, actor, { banId, id: gameIdOfKey(key), confirmed });
    return liveCard(context, [ban], '✂️ Took that id off the ban on');
  },
});

function mistakeButton(id: string, mistake: boolean, lead: string): Action {
  return defineAction({
    id,
    async run(context) {
      const ban = await markMistake(context.app, context.actor, { banId: context.args[0] ?? '', mistake });
      return liveCard(context, [ban], lead);
    },
  });
}

export const banButtons: Action[] = [
  show,
  edit,
  resync,
  lift,
  history,
  takeOff,
  mistakeButton('ban-mistake', true, '✏️ No ladder counts the ban on'),
  mistakeButton('ban-no-mistake', false, '✏️ Took the mark off the ban on'),
];
