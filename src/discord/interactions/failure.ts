import { randomBytes } from 'node:crypto';
import type { App } from '../../db/app.ts';
import { DATABASE_DOWN, isDatabaseOutage } from '../../db/outage.ts';
import { Question, Refusal } from '../../platform/errors.ts';
import { escapeMarkdown, userMention } from '../../platform/markdown.ts';
import { shorten } from '../../platform/text.ts';
import type { Reply } from '../reply.ts';
import { choicesOf } from './question.ts';

/** The one error boundary: what the user is told of anything that a command throws. */
export function failureReply(app: App, error: unknown, hadForm: boolean): Reply {
  if (error instanceof Refusal) {
    const text = escapeMarkdown(shorten(error.message, 3_000)).replace(
      /\\<@(\d+)>/g,
      (escaped, id: string) => (error.userIds.includes(id) ? userMention(id) : escaped),
    );
    if (error.code === 'confirmation_required') {
      return { text: `⚠️ ${text}`, choices: [{ label: 'Confirm', answer: 'confirm' }] };
    }
    const mendable = error.code === 'invalid' || error.code === 'unavailable' || error.field !== undefined;
    const choices = hadForm && mendable ? [{ label: 'Try again', answer: 'reopen' }] : [];
    if (error instanceof Question) return { text: `❓ ${text}`, choices: [...choicesOf(error), ...choices] };
    return { text: `❌ ${text}`, choices };
  }
  if (isDatabaseOutage(error)) return { text: `❌ ${DATABASE_DOWN}` };
  const reference = randomBytes(4).toString('hex');
  app.log.error({ err: error, reference }, 'A command failed');
  return {
    text: `❌ Something went wrong on our side. Try again, and if it goes on, give whoever runs the bot this reference: \`${reference}\`.`,
  };
}
