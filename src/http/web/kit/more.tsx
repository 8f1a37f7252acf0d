import type { PropsWithChildren } from 'hono/jsx';
import { usePage } from './context.ts';

/** Fields that are seldom needed. They unfold when they are `inUse`, or one of `names` comes back filled in or at fault. */
export function MoreFields({
  names,
  summary,
  inUse,
  children,
}: PropsWithChildren<{ names: string[]; summary: string; inUse?: boolean }>) {
  const { returned } = usePage();
  const open = inUse || names.some((name) => returned?.form.flag(name) || returned?.fault?.field === name);
  return (
    <details class="fold" open={open}>
      <summary>{summary}</summary>
      <div class="fields">{children}</div>
    </details>
  );
}
