import type { Choice } from '../../src/discord/reply.ts';

const PAGE = 'page:';

/** The cursor in the answer of a paging button. */
export function cursorOf(answer: string | undefined): string | undefined {
  return (answer?.startsWith(PAGE) && answer.slice(PAGE.length)) || undefined;
}

export function pageChoices(answer: string | undefined, nextCursor: string | null): Choice[] {
  return [
    ...(cursorOf(answer) ? [{ label: 'First page', answer: PAGE }] : []),
    ...(nextCursor ? [{ label: 'Next', answer: `${PAGE}${nextCursor}` }] : []),
  ];
}
