import { setTimeout } from 'node:timers/promises';
import { REST } from '@discordjs/rest';
import { REST as ClientREST } from 'discord.js';

const inFlight = new Set();

// An edit is on its way from when the library takes it, which may be well before the library's queue sends it.
// discord.js loads a copy of the class of its own.
for (const { prototype } of new Set([REST, ClientREST])) {
  const { request } = prototype;
  prototype.request = function (options) {
    const answer = request.call(this, options);
    if (options.method === 'PATCH' && options.fullRoute.includes('/webhooks/')) {
      const landed = () => inFlight.delete(answer);
      inFlight.add(answer);
      answer.then(landed, landed);
    }
    return answer;
  };
}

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
