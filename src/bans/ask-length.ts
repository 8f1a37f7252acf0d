import type { Actor } from '../access/actor.ts';
import type { App } from '../db/app.ts';
import { askAboutFewM, isLength } from '../platform/duration.ts';
import { Question } from '../platform/errors.ts';
import { sanctionOf } from './ladder.ts';
import { hasTemplate } from './templates.ts';

/** Throws a `Question` if the length of a ban that someone typed may not be the one that they meant. */
export async function askAboutLength(
  app: App,
  actor: Actor,
  { reason, duration }: { reason: string; duration?: string | undefined },
): Promise<void> {
  askAboutFewM(duration);
  const question = duration?.trim() ? undefined : lengthQuestion(reason);
  if (question && !(await hasTemplate(app, actor, reason))) throw question;
}

/**
 * For a ban that would be permanent although its reason holds a length: `7d cheating`, as other bots take
 * it, or the label of a template that has been deleted since.
 */
function lengthQuestion(reason: string): Question | undefined {
  const inBrackets = /\(([^()]+?)(?:\)|…)$/
    .exec(reason)?.[1]
    ?.split(/, ?/)
    .find((step) => !sanctionOf(step));
  const atEdges = [/^\d+(?: ?[a-z]+)(?=[\s,:])/i, /(?<=\s)\d+[a-z]+$/i].map((edge) => edge.exec(reason)?.[0]);
  // `300m` is a distance more often than not.
  const length = [inBrackets, ...atEdges.filter((edge) => !/\d\d ?m$/.test(edge ?? ''))].find(
    (text) => text && /^[1-9]/.test(text) && isLength(text),
  );
  if (!length) return undefined;
  return new Question(
    'duration',
    `The reason says ${length}, but with no duration the ban is permanent. Which do you mean?`,
    [
      { label: `Ban for ${length}`, value: length },
      { label: 'Ban permanently', value: 'permanent' },
    ],
  );
}
