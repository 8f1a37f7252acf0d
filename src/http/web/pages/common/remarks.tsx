import type { PropsWithChildren } from 'hono/jsx';
import type { Line } from '../../../../platform/markdown.ts';
import type { Tone } from '../../kit/blocks.tsx';
import { stripMarkup } from '../../kit/text.ts';

const TONES: Record<string, Tone> = { '✅': 'good', '⏳': 'warn', '⚠': 'warn', '❌': 'bad', '⛔': 'bad' };
const LEADING_SIGN = /^(\p{Extended_Pictographic})\ufe0f? /u;

/** A line with a coloured dot before it. Its words must say what the colour does. */
export function Marked({ tone, children }: PropsWithChildren<{ tone: Tone }>) {
  return (
    <div class={`marked ${tone}`}>
      <div>{children}</div>
    </div>
  );
}

/** Lines that were written for Discord and hold no mention, as items of a list. A leading emoji becomes a dot. */
export function Remarks({ lines }: { lines: readonly Line[] }) {
  return (
    <>
      {lines
        .filter((line) => typeof line === 'string')
        .map((line) => (
          <li>
            <Marked tone={TONES[LEADING_SIGN.exec(line)?.[1] ?? ''] ?? 'plain'}>
              {stripMarkup(line.replace(LEADING_SIGN, ''))}
            </Marked>
          </li>
        ))}
    </>
  );
}
