import { sanctionOf } from '../../src/bans/ladder.ts';
import { listTemplates, type Template } from '../../src/bans/templates.ts';
import { LABEL_LENGTH, type Option, readOption } from '../../src/discord/options.ts';
import { nameKey } from '../../src/identifiers/name.ts';
import { isLength } from '../../src/platform/duration.ts';
import { shorten } from '../../src/platform/text.ts';
import { matching } from '../common/options.ts';

const isStep = (text: string): boolean => isLength(text) || sanctionOf(text.trim()) !== undefined;

/** Whether the text is this template's label, whole or cut short, with any ladder that it may have had. */
function isLabelOf({ reason }: Template, typed: string): boolean {
  const [text, start] = [nameKey(typed), `${nameKey(reason)} (`];
  if (typed.endsWith('…') && typed.length >= LABEL_LENGTH - 1) {
    return text.startsWith(start) || start.startsWith(nameKey(typed.slice(0, -1)));
  }
  return (
    text.startsWith(start) && text.endsWith(')') && text.slice(start.length, -1).split(',').every(isStep)
  );
}

/** A reason, which suggests the templates with their ladders. */
export function reasonOption(description: string): Option<string> {
  return readOption(description, {
    async suggest(app, actor, typed) {
      return (await listTemplates(app, actor))
        .filter(({ reason }) => matching([reason], typed).length > 0)
        .map(({ reason, ladder }) => {
          // Two reasons that differ only at their ends must not be cut to one label.
          const fits = reason.length + 3 < LABEL_LENGTH;
          return {
            name: fits ? shorten(`${reason} (${ladder.join(', ')})`, LABEL_LENGTH) : reason,
            value: reason,
          };
        });
    },
    async read(app, actor, typed) {
      // A template may hold a raw mention, and a phone may have added a full stop.
      if (!/[)….]$|</.test(typed)) return undefined;
      const templates = (await listTemplates(app, actor)).sort((a, b) => b.reason.length - a.reason.length);
      const named = (text: string): Template | undefined =>
        templates.find(({ reason }) => nameKey(reason) === nameKey(text));
      return (
        named(typed) ??
        templates.find((template) => isLabelOf(template, typed)) ??
        named(typed.replace(/\.$/, ''))
      )?.reason;
    },
  });
}
