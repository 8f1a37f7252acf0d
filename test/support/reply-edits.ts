import { subscribe } from 'node:diagnostics_channel';
import { setTimeout } from 'node:timers/promises';

const inFlight = new Set();

subscribe('undici:request:create', ({ request }) => {
  if (request.method === 'PATCH' && request.path.includes('/webhooks/')) inFlight.add(request);
});
for (const end of ['undici:request:headers', 'undici:request:error'])
  subscribe(end, ({ request }) => inFlight.delete(request));

/**
 * Runs `jump` at a moment when no edit of a reply is on its way to Discord. Time does not leap in life, so an edit
 * that was sent in good time must not arrive with an expired token.
 */
export async function betweenEdits(jump: () => void) {
  // One that a test is holding back never lands.
  for (let waits = 0; waits < 200; waits++) {
    await setTimeout(waits === 0 ? 0 : 10);
    if (inFlight.size === 0) break;
  }
  jump();
}
