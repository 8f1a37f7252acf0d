import { found, Violation } from '../errors.ts';
import type { Interaction } from '../interactions/interaction.ts';
import { checkDraft } from '../limits/messages.ts';
import type { Call, Routes } from './route.ts';

/** A violation also rejects the test's waiting call, which would otherwise time out with no cause. */
function handler(
  kind: 'interaction' | 'Webhook',
  act: (interaction: Interaction, call: Call, id: string) => unknown,
) {
  return (call: Call, ownerId: string, token: string, messageId = ''): unknown => {
    const known = call.world.interactions.get(token);
    const expectedId = kind === 'Webhook' ? call.world.bot.id : known?.id;
    const interaction = found(ownerId === expectedId ? known : undefined, kind);
    try {
      return act(interaction, call, messageId);
    } catch (error) {
      if (!(error instanceof Violation)) throw error;
      interaction.fail(`Discord refused the bot's answer: ${error.detail}`);
      throw new Violation(
        `${interaction.name}: ${error.detail}`,
        error.status,
        error.code,
        error.message,
        error.errors,
      );
    }
  };
}

export const interactionRoutes: Routes = {
  'POST /interactions/*/*/callback': handler('interaction', (interaction, { body, uploads, query }) => {
    const { type, message } = interaction.acknowledge(body, uploads);
    if (query.get('with_response') !== 'true') return undefined;
    return {
      interaction: {
        id: interaction.id,
        type: interaction.type,
        response_message_id: message?.id,
        response_message_loading: message?.state.loading,
        response_message_ephemeral: message?.ephemeral,
      },
      resource: { type, message: message?.payload() },
    };
  }),
  'POST /webhooks/*/*': handler('Webhook', (it, { body, uploads }) =>
    it.followUp(checkDraft(body, uploads)).payload(),
  ),
  'GET /webhooks/*/*/messages/*': handler('Webhook', (it, _call, id) => it.find(id).payload()),
  'PATCH /webhooks/*/*/messages/*': handler('Webhook', (it, { body, uploads }, id) =>
    it.edit(id, checkDraft(body, uploads)).payload(),
  ),
  'DELETE /webhooks/*/*/messages/*': handler('Webhook', (it, _call, id) => it.delete(id)),
};
