import { html } from 'hono/html';
import { SECOND } from '../../../../platform/clock.ts';
import { Refusal } from '../../../../platform/errors.ts';
import { failureScreen } from '../../failures.tsx';
import { Card } from '../../kit/blocks.tsx';
import { renderScreen } from '../../layout.tsx';
import type { Outcome, Visit } from '../../route.ts';

/** Users' text cannot imitate it, as its angle brackets would be escaped. */
const SLOT = '<div class="progress" role="log">';

/**
 * Runs an import, which gives what it did. A quick one redirects to `to`. A slow one gets a page that is sent a line
 * at a time: that needs no JavaScript, and no query, which the embedded database would hold up until the end.
 */
export async function withProgress(
  visit: Visit,
  to: string,
  run: (progress: (text: string) => void) => Promise<string>,
): Promise<Outcome> {
  const { app, url } = visit;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const writer = writable.getWriter();
  // The import goes on if the reader has left.
  const send = (text: unknown): void => void writer.write(Buffer.from(String(text))).catch(() => {});
  const body = (
    <Card>
      <div class="progress" role="log" />
      <div class="buttons">
        <a class="button primary" href={to}>
          Continue
        </a>
      </div>
    </Card>
  );
  const screen = {
    title: 'Importing',
    lead: 'It is all or nothing, and goes on if you leave this page.',
    narrow: true,
    body,
  };
  const page = renderScreen(app, screen, {
    url,
    now: app.clock.now(),
    signedIn: visit,
    returned: undefined,
  });
  const [head, tail] = page.split(SLOT);
  send(`${head}${SLOT}<p>Checking the file against your bans and groups…</p>`);

  let markSlow = (): void => {};
  const slow = new Promise<undefined>((resolve) => {
    markSlow = () => resolve(undefined);
  });
  const cancel = app.clock.after(SECOND, markSlow);
  const running = run((text) => {
    send(html`<p>${text}</p>`);
    markSlow();
  });
  const notice = await Promise.race([running, slow]).finally(cancel);
  if (notice) return { to, notice };

  const failed = (error: unknown) => {
    const { body: why } = failureScreen(app, error, error instanceof Refusal ? error.message : '');
    return (
      <div class="stack">
        <p class="notice bad">The import did not finish.</p>
        {why}
      </div>
    );
  };
  void running
    .then((done) => <p class="notice good">{done}</p>, failed)
    .then((result) => {
      send(`${result}${tail}`);
      return writer.close().catch(() => {});
    });
  const headers = {
    'content-type': 'text/html; charset=utf-8',
    'transfer-encoding': 'chunked',
    'x-accel-buffering': 'no',
  };
  return new Response(readable, { headers });
}
