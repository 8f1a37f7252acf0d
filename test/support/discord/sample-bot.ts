import { once } from 'node:events';
import {
  type APIActionRowComponent,
  type APIButtonComponent,
  type APIModalInteractionResponseCallbackData,
  Client,
  Events,
  GatewayIntentBits as Intents,
  type Interaction,
} from 'discord.js';
import { onTestFinished } from 'vitest';
import { type DiscordOptions, FakeDiscord } from './index.ts';

export const option = (name: string, type: number, extra = {}) => ({
  name,
  type,
  description: name,
  ...extra,
});

export const button = (custom_id: string, label = 'Go') => ({ type: 2, style: 1, custom_id, label });
export const row = (...components: object[]) =>
  ({ type: 1, components }) as APIActionRowComponent<APIButtonComponent>;

export const MODAL: APIModalInteractionResponseCallbackData = {
  custom_id: 'form',
  title: 'Edit',
  components: [
    { type: 18, label: 'Reason', component: { type: 4, custom_id: 'reason', style: 1, max_length: 10 } },
    { type: 18, label: 'Note', component: { type: 4, custom_id: 'note', style: 2, value: 'kept' } },
  ],
};

const COMMANDS = [
  { name: 'ping', description: 'Ping' },
  {
    name: 'server',
    description: 'Servers',
    options: [
      option('add', 1, {
        options: [
          option('name', 3, { required: true, max_length: 8, autocomplete: true }),
          option('game', 3, { choices: [{ name: 'Squad', value: 'squad' }] }),
          option('port', 4, { min_value: 1, max_value: 65535 }),
          option('admin', 6),
          option('log', 7),
          option('role', 8),
          option('file', 11),
        ],
      }),
    ],
  },
  { name: 'Ban', type: 2 },
  { name: 'Delete', type: 3 },
];

/** The stand-in and a bare discord.js client that has not logged in, for the stand-in's own tests. */
export async function startClient(options: DiscordOptions = {}) {
  const discord = await FakeDiscord.start({ ackWindowMs: 20_000, ...options });
  const guild = discord.addGuild({ name: 'Test' });
  const client = new Client({
    intents: [Intents.Guilds, Intents.GuildMembers, Intents.GuildModeration],
    rest: { api: discord.apiUrl, globalRequestsPerSecond: 1000 },
  });
  onTestFinished(async () => {
    await client.destroy();
    await discord.stop();
  });
  return { discord, guild, client, rest: client.rest, alice: guild.addMember('alice') };
}

/** The same, logged in and with commands. `answer` says what the bot does with the next interaction. */
export async function startBot(options: DiscordOptions = {}) {
  const bot = await startClient(options);
  const { discord, client, rest } = bot;
  await Promise.all([once(client, Events.ClientReady), client.login(discord.token)]);
  await rest.put(`/applications/${discord.applicationId}/commands`, { body: COMMANDS });
  /** Resolves with what the handler returned, or with the error that it threw. */
  const answer = <T extends Interaction>(handler: (interaction: T) => unknown) =>
    once(client, Events.InteractionCreate)
      .then(([interaction]) => handler(interaction))
      .catch((error: unknown) => error);
  return { ...bot, answer };
}
