import { SANCTION_KINDS, type SanctionKind } from '../db/tables/moderation.ts';
import { hasDoubtfulM, isExtension, isFewM, parseEnd, spellM } from '../platform/duration.ts';
import { invalid, Question, requireConfirmation } from '../platform/errors.ts';
import { oneLine } from '../platform/text.ts';

const MAX_STEPS = 10;
/** Steps are compared from here. Its month has 30 days, so that `30d` and `1mo` are level. */
const START = new Date('2001-04-01');

/** Spaces part the steps only where nothing else does, so that `1d 12h, 7d` is two. */
export function splitLadder(typed: string): string[] {
  const text = oneLine(typed);
  const between = /\s*(?:,? then |[,;→/|]|[-–—=]?>)\s*/i;
  const steps = text.split(between.test(text) ? between : / (?=\d|perm|warn|kick)/i).filter(Boolean);
  return steps.map((step) => sanctionOf(step) ?? step);
}

/** The kick or warning that a step names, if it is not the length of a ban. */
export function sanctionOf(step: string): SanctionKind | undefined {
  return SANCTION_KINDS.find((kind) => kind === step.toLowerCase().replace('warning', 'warn'));
}

/** The steps that ban. */
export function lengthsOf(ladder: readonly string[]): string[] {
  return ladder.filter((step) => !sanctionOf(step));
}

/** The steps of a ladder that staff typed, once nothing in it is in doubt. */
export function readLadder(typed: string, now: Date, confirmed: boolean | undefined): string[] {
  const steps = splitLadder(typed);
  const ladder = lengthsOf(steps);
  const lead = steps.filter(sanctionOf);
  const notLength = (step: string): boolean => /^\d{4}-/.test(step) || isExtension(step);
  if (ladder.length === 0 || steps.length > MAX_STEPS || ladder.some(notLength)) {
    throw invalid(
      'ladder',
      `A ladder is 1 to ${MAX_STEPS} lengths, such as: 1d, 7d, permanent. Steps of warn and kick may come before them, and count among the ${MAX_STEPS}.`,
    );
  }
  if (steps.slice(lead.length).some(sanctionOf))
    throw invalid('ladder', 'Put warn and kick before the lengths, such as: warn, kick, 1d, 7d.');
  const bare = ladder.find((step) => /^[1-9]\d*$/.test(step));
  if (bare)
    throw invalid('ladder', `${bare} what: minutes, hours or days? Write ${bare}m, ${bare}h or ${bare}d.`);
  for (const step of ladder) parseEnd(spellM(step, 'min'), now, 'ladder');

  const doubted = ladder.find((_step, at) => mayBeMonths(ladder, at));
  if (doubted) {
    const [months = '', minutes = ''] = (['mo', 'min'] as const).map((unit) =>
      [...lead, ...ladder.map((step, at) => (mayBeMonths(ladder, at) ? spellM(step, unit) : step))].join(
        ', ',
      ),
    );
    throw new Question(
      'ladder',
      `Is the m in ${doubted} months or minutes? Write ${spellM(doubted, 'mo')} for months, or ${spellM(doubted, 'min')} for minutes.`,
      [
        { label: `Months: ${months}`, value: months },
        { label: `Minutes: ${minutes}`, value: minutes },
      ],
    );
  }
  const fault = ladderFault(ladder);
  if (fault) requireConfirmation(confirmed, `${fault} Save it all the same?`);
  return steps;
}

/** What is wrong with a ladder, as a sentence. */
export function ladderFault(steps: readonly string[]): string | undefined {
  const ladder = lengthsOf(steps);
  const down = ladder.findIndex((_step, at) => stepsDown(ladder, at));
  const doubted = ladder.find((_step, at) => mayBeMonths(ladder, at));
  const faults = [
    down >= 0 && `This ladder steps down: ${ladder[down]} is shorter than the ${ladder[down - 1]} before it.`,
    doubted && `The m in ${doubted} may be months (${spellM(doubted, 'mo')}) or minutes.`,
  ];
  return faults.filter(Boolean).join(' ') || undefined;
}

/** Whether the `m` of one of a ladder's lengths may be months: it fits the ladder as months, or does not as minutes. */
export function mayBeMonths(ladder: readonly string[], at: number): boolean {
  const step = ladder[at] ?? '';
  if (hasDoubtfulM(step)) return true;
  if (!/^\d+ ?m$/.test(step)) return false;
  if (stepsDown(ladder, at) || (isFewM(step) && stepsDown(ladder, at - 1))) return true;
  const next = ladder.slice(at + 1).find((other) => !isFewM(other));
  return isFewM(step) && (next === undefined || endOf(spellM(step, 'mo')) <= endOf(next));
}

function stepsDown(ladder: readonly string[], at: number): boolean {
  const [before, step] = [ladder[at - 1], ladder[at]];
  return before !== undefined && step !== undefined && endOf(step) < endOf(before);
}

function endOf(step: string): number {
  return parseEnd(spellM(step, 'min'), START, 'ladder')?.getTime() ?? Number.POSITIVE_INFINITY;
}
