import type { Button, Message } from '../../access/outbox/message.ts';
import { lines, plain, quote, relative, userMention } from '../../platform/markdown.ts';
import { banLength, banSubject, openBanButton } from '../wording.ts';
import { showAppellant } from './appellant.ts';
import { whyClosed } from './close.ts';
import type { Appeal } from './queries.ts';

export const THROUGH_CLAIM =
  'The banned member only claimed this Steam account, so this may be somebody else. Approving lifts the whole ban: to free just this account, open the ban and take its id off.';

export function appealOutcome({ ban, status, decidedById, decidedAt, decisionReason }: Appeal): string {
  if (status === 'pending') return '⏳ Waiting for a decision.';
  if (status === 'closed') return `➖ Closed, because ${whyClosed(ban)}.`;
  const lead = { approved: '✅ Approved', reduced: '✂️ Reduced', rejected: '❌ Rejected' }[status];
  const by = decidedById ? ` by ${userMention(decidedById)}` : '';
  return `${lead}${by}${decidedAt ? ` ${relative(decidedAt)}` : ''}: ${plain(decisionReason ?? '')}`;
}

/** An appeal as staff see it, with the buttons that decide it while it is pending. */
export function appealMessage(appeal: Appeal): Message {
  const { ban } = appeal;
  const decide = (label: string, decision: string, style?: 'success' | 'danger'): Button => ({
    label,
    action: 'appeal-decide',
    args: [appeal.id, decision],
    style,
  });
  const decisions = [
    decide('Approve', 'approve', 'success'),
    decide('Reduce', 'reduce'),
    decide('Reject', 'reject', 'danger'),
  ];
  return {
    text: lines(
      `📨 **Appeal** from ${showAppellant(appeal)} against ban #${ban.number} on ${banSubject(ban)}`,
      `Banned ${banLength(ban)} for: ${plain(ban.reason, 200)}`,
      appeal.unproved && '⚠️ They have not proved that the banned account is theirs.',
      appeal.throughClaim && `⚠️ ${THROUGH_CLAIM}`,
      quote(appeal.text, appeal.text.length),
      appealOutcome(appeal),
    ),
    buttons: [...(appeal.status === 'pending' ? decisions : []), openBanButton(ban)],
  };
}
