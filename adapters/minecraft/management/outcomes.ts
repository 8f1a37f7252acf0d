import type { BanTarget, Outcome } from '../../adapter.ts';
import { kindOf } from '../ids.ts';
import { editByHand, NOT_CACHED } from '../wording.ts';

/** The server leaves out, with no error, an entry that it cannot resolve. This says why that happens. `file` holds an entry that was to be removed. */
export function skipped({ type, value }: BanTarget, file?: string): Outcome {
  if (type === 'ip') return { ok: false, error: 'The server did not accept that address.' };
  const why =
    kindOf(value) === 'mojang'
      ? 'It has to look the UUID up at Mojang, which is down, is limiting it, or has no such player.'
      : `${NOT_CACHED}${file ? ` Their entry is still there. ${editByHand(file)}.` : ''}`;
  return { ok: false, error: `The server skipped this player. ${why}` };
}
