import type { PropsWithChildren } from 'hono/jsx';
import { usePage } from './context.ts';

/** Fields that are seldom needed. They unfold when the form comes back with one of `names` filled in, or at fault. */
export function MoreFields({
  names,
  summary,
  children,
}: PropsWithChildren<{ names: string[]; summary: string }>) {
  const { returned } = usePage();
  const open = names.some((name) => returned?.form.flag(name) || returned?.fault?.field === name);
  return (
    <details class="fold" open={open}>
      <summary>{summary}</summary>
      <div class="fields">{children}</div>
    </details>
  );
}
