import { adapterFor, adapters, slotKindsOf } from '../../adapters/registry.ts';
import { resyncServers } from '../../src/bans/resync.ts';
import type { App } from '../../src/db/app.ts';
import type { Server } from '../../src/db/tables.ts';
import { defineAction, defineCommand, defineGroup } from '../../src/discord/command.ts';
import { choiceOption, flagOption, integerOption, textOption } from '../../src/discord/options.ts';
import type { Form, Reply } from '../../src/discord/reply.ts';
import { bold, code, type Line, lines, plain } from '../../src/platform/markdown.ts';
import { awaitCheck, testServer } from '../../src/servers/check.ts';
import { rotateListToken } from '../../src/servers/list-token.ts';
import { addServer, checkNewServer, checkServerEdit, editServer } from '../../src/servers/manage.ts';
import { consoleOf, optionsAmong } from '../../src/servers/options.ts';
import { addressesOf, listServers, serverAddresses } from '../../src/servers/queries.ts';
import { removeServer } from '../../src/servers/remove.ts';
import { serverOption } from '../common/options.ts';
import { gameOptions } from './options.ts';
import { addressLines, connectionLine, fetchLine, liveServers, pinLines, warningLines } from './state.ts';
import { whitelist } from './whitelist.ts';

const details = {
  host: textOption(
    'The address of its console, such as RCON. Optional for a game that fetches lists',
  ).optional(),
  port: integerOption("The console's port, if not the game's usual one", 1, 65_535).optional(),
  scopes: textOption('Labels that bans and groups can be scoped to, such as: EU, training').optional(),
};

const labelsOf = (typed: string | undefined): string[] | undefined =>
  typed?.trim().toLowerCase() === 'none' ? [] : typed?.split(/[,;]/.test(typed) ? /[,;]/ : /\s/);

function passwordForm(server: Pick<Server, 'game' | 'options'>): Form {
  const hint = 'It is stored encrypted, and never shown again.';
  return {
    title: 'Server password',
    fields: [
      { id: 'password', label: `The ${consoleOf(server).name} password`, hint, optional: true, max: 200 },
    ],
  };
}

function checkedReply(lead: Line, server: Server, more: Line[] = []): Reply {
  const down = server.host !== null && !server.connectedAt;
  return {
    text: lines(
      lead,
      connectionLine(server),
      server.connectedAt && server.description && `-# ${plain(server.description)}`,
      warningLines(server),
      pinLines(server),
      down &&
        'Gatehouse sends it every ban once it is connected. `/server edit` changes its host, port or password.',
      more,
    ),
    buttons: down ? [{ label: 'Retry', action: 'server-retry', args: [server.id] }] : [],
  };
}

function nextSteps(app: App, server: Server): Line[] {
  const addresses = addressesOf(app, server);
  const caution = adapterFor(server.game).cautions?.add;
  return [caution && `⚠️ ${plain(caution, 600)}`, ...(addresses ? ['', ...addressLines(app, addresses)] : [])];
}

const add = defineCommand({
  name: 'add',
  description: 'Add a game server. It gets every active ban',
  level: 'manager',
  options: {
    name: textOption('What staff call it, such as EU 1'),
    game: choiceOption('The game', Object.fromEntries(adapters.map(({ game, title }) => [game, title]))),
    ...details,
    ...gameOptions,
  },
  async run({ app, actor, options, form }) {
    const input = {
      ...options,
      options: optionsAmong(options),
      labels: labelsOf(options.scopes),
      password: form?.password,
    };
    const checked = form ? undefined : await checkNewServer(app, actor, input);
    if (checked?.host) return passwordForm(checked);
    const server = await awaitCheck(app, await addServer(app, actor, input));
    return checkedReply(`Added ${bold(server.name)}.`, server, nextSteps(app, server));
  },
});

const edit = defineCommand({
  name: 'edit',
  description: "Change a server's name, address, labels or password. `none` clears its host or labels",
  level: 'manager',
  options: {
    server: serverOption(),
    name: textOption('Its new name').optional(),
    ...details,
    password: flagOption('Type a new password').optional(),
    ...gameOptions,
  },
  async run({ app, actor, options: { password: newPassword, ...options }, form }) {
    const input = {
      ...options,
      options: optionsAmong(options),
      labels: labelsOf(options.scopes),
      password: form?.password,
    };
    if (!form) {
      const { before, endpoint, needsPassword } = await checkServerEdit(app, actor, input);
      const nothingElse = Object.keys(options).length === 1;
      if (endpoint.host && (newPassword || needsPassword || nothingElse))
        return passwordForm({ ...before, ...endpoint });
    }
    const server = await awaitCheck(app, await editServer(app, actor, input));
    return checkedReply(
      `Saved ${bold(server.name)}. Its scopes are ${plain(server.scopes.join(', '))}.`,
      server,
    );
  },
});

const remove = defineCommand({
  name: 'remove',
  description: 'Stop managing a server',
  level: 'manager',
  options: { server: serverOption() },
  async run({ app, actor, options, confirmed }) {
    const server = await removeServer(app, actor, { ...options, confirmed });
    return { text: `Removed ${bold(server.name)}.` };
  },
});

const list = defineCommand({
  name: 'list',
  description: 'List the servers and their scopes',
  level: 'viewer',
  async run({ app, actor }) {
    const describe = (server: Server): string => {
      const mode = slotKindsOf(server.game).length > 0 ? ` Whitelist: ${server.whitelistMode}.` : '';
      const at = server.host ? ` at ${code(`${server.host}:${server.port}`)}` : '';
      return lines(
        connectionLine(server),
        `-# ${adapterFor(server.game).title}${at}. Scopes: ${plain(server.scopes.join(', '))}.${mode}`,
        warningLines(server),
      );
    };
    return {
      text:
        lines((await listServers(app, actor)).map(describe)) ||
        'There are no servers yet. `/server add` adds one.',
    };
  },
});

const test = defineCommand({
  name: 'test',
  description: 'Try the connection now, and say what is wrong',
  level: 'moderator',
  options: { server: serverOption() },
  async run({ app, actor, options }) {
    const server = await testServer(app, actor, options);
    return checkedReply(false, server, [fetchLine(server)]);
  },
});

const urls = defineCommand({
  name: 'urls',
  description: "Show the list addresses to put in the server's config",
  level: 'manager',
  options: { server: serverOption() },
  async run({ app, actor, options }) {
    const addresses = await serverAddresses(app, actor, options);
    return { text: lines(`The lists of ${bold(addresses.server.name)}:`, addressLines(app, addresses)) };
  },
});

const rotate = defineCommand({
  name: 'rotate',
  description: "Replace a server's secret list addresses",
  level: 'manager',
  options: { server: serverOption() },
  async run({ app, actor, options, confirmed }) {
    const addresses = await rotateListToken(app, actor, { ...options, confirmed });
    return {
      text: lines(
        `The old addresses of ${bold(addresses.server.name)} no longer work. Use these:`,
        addressLines(app, addresses),
      ),
    };
  },
});

export const server = defineGroup('server', 'Game servers', [
  add,
  edit,
  remove,
  list,
  test,
  urls,
  rotate,
  whitelist,
]);

export const retryServer = defineAction({
  id: 'server-retry',
  run: async (context) =>
    liveServers(context, await resyncServers(context.app, context.actor, { server: context.args[0] ?? '' })),
});
