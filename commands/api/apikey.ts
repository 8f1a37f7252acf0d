import { defineCommand, defineGroup } from '../../src/discord/command.ts';
import { choiceOption, textOption } from '../../src/discord/options.ts';
import { createKey, type KeyState, listKeys, revokeKey } from '../../src/orgs/keys/manage.ts';
import { bold, code, lines, relative, userMention } from '../../src/platform/markdown.ts';
import { publicAddress } from '../../src/platform/settings.ts';
import { matching } from '../common/options.ts';

const create = defineCommand({
  name: 'create',
  description: 'Make a key for a script or a website that uses the REST API',
  level: 'manager',
  options: {
    name: textOption('What will use it, such as Website'),
    level: choiceOption('What it may do', {
      viewer: 'viewer: reads, and checks for bans',
      moderator: 'moderator: also bans, unbans and decides appeals',
      manager: 'manager: also runs servers, groups, imports and exports',
    }),
  },
  async run({ app, actor, options }) {
    const { key, secret } = await createKey(app, actor, options);
    return {
      text: lines(
        `🔑 Made the **${key.level}** key ${bold(key.name)}. Copy it now: it is never shown again.`,
        code(secret),
        `Send it as \`Authorization: Bearer <key>\`. Try it on ${code(publicAddress(app.settings, '/api/me'))}.`,
        '-# It can never do more than you can. If it leaks, use `/apikey revoke`.',
      ),
    };
  },
});

function describe(key: KeyState): string {
  const used = key.lastUsedAt ? `used ${relative(key.lastUsedAt)}` : 'never used';
  return lines(
    `🔑 ${bold(key.name)}: ${key.level}, by ${userMention(key.createdById)}, ${used}`,
    key.effectiveLevel !== key.level &&
      `-# ⚠️ Its maker ${key.suspended ? 'is banned' : 'was demoted'}, so it ${key.effectiveLevel ? `is only a ${key.effectiveLevel}` : 'can do nothing'}.`,
  );
}

const list = defineCommand({
  name: 'list',
  description: 'List the keys, and when each was last used',
  level: 'manager',
  async run({ app, actor }) {
    const keys = await listKeys(app, actor);
    return { text: lines(keys.map(describe)) || 'There are no API keys. `/apikey create` makes one.' };
  },
});

const revoke = defineCommand({
  name: 'revoke',
  description: 'Stop a key from working, at once',
  level: 'manager',
  options: {
    name: textOption('The key', async (app, actor, typed) =>
      matching(
        (await listKeys(app, actor)).map(({ name }) => name),
        typed,
      ),
    ),
  },
  async run({ app, actor, options }) {
    const key = await revokeKey(app, actor, options);
    return {
      text: `✅ Revoked ${bold(key.name)}. It no longer works, and \`/audit\` still shows what it did.`,
    };
  },
});

export const apikey = defineGroup('apikey', 'Keys for the REST API', [create, list, revoke]);
