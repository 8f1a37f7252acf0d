import { Card, Facts, Prose } from './kit/blocks.tsx';
import { capitalise } from './kit/text.ts';
import type { Submission } from './submission.ts';

/** The fields that take long enough to type that losing them would hurt. */
const WORTH_KEEPING = ['appeal', 'player', 'reason', 'note', 'evidence', 'ladder'];

/** What was typed into a form that was refused and cannot be shown again, for its sender to copy. */
export function Unsent({ form }: { form: Submission }) {
  const typed = WORTH_KEEPING.filter((name) => form.flag(name) && !form.isAsShown(name));
  if (typed.length === 0) return null;
  return (
    <Card title="What you typed">
      <Facts items={typed.map((name) => [capitalise(name), <Prose text={form.text(name)} />])} />
    </Card>
  );
}
