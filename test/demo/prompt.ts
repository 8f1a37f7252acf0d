import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import type { Reply } from '../support/discord/index.ts';
import { eosId, steamId } from '../support/games/ids.ts';
import { comesTrue, type Stage, stillWaiting } from './stage.ts';
import { findMember, findNamed, findRole, readCommand } from './typed.ts';

const HELP = `Type a slash command, such as /help, /bans or /ban player:${steamId(3)} reason:Cheating duration:1d. Or:
  press LABEL      press a button            pick LABEL, …   choose in a menu
  as USER          be owner, mod or player   role ROLE       gain or lose a role
  join SERVER N    made-up player N joins    map             Narva changes map
  down SERVER      stop a game server        up SERVER       start it again
  (Enter)          show what is new          quit`;

/** Takes typed commands until the input ends. */
export async function takeCommands(
  stage: Stage,
  input: NodeJS.ReadableStream,
  output: NodeJS.WritableStream,
) {
  const { world, games, screen, describeGames } = stage;
  const terminal = createInterface({ input, output });
  const typedLines = terminal[Symbol.asyncIterator]();
  let open = true;
  terminal.on('close', () => {
    open = false;
  });
  const ask = async (prompt: string): Promise<string | undefined> => {
    terminal.setPrompt(prompt);
    if (open) terminal.prompt();
    return (await typedLines.next()).value?.trim();
  };
  let user = world.owner;
  const game = (typed: string) => findNamed(Object.entries(games), typed, ([name]) => name)[1];

  const answer = async (first: Reply) => {
    let reply = first;
    if (reply.modal) {
      screen.say(reply.modal.title);
      const values = {};
      for (const { custom_id, label, value } of reply.modal.fields)
        values[custom_id] = (await ask(`  ${label}: `)) || value || '';
      reply = await user.submit(reply, values);
    }
    await comesTrue(() => !stillWaiting(reply), 2_000);
    for (const message of [reply, ...reply.followUps]) screen.show(message);
  };

  const actions: Record<string, (rest: string) => unknown> = {
    async press(label) {
      const matches = (button: string) => button.toLowerCase().startsWith(label.toLowerCase());
      const message = screen.shown.find(({ buttons }) => buttons.some(matches));
      if (!message) throw new Error(`No message has a button "${label}"`);
      await answer(await user.press(message, message.buttons.find(matches)));
    },
    async pick(labels) {
      const menuOf = ({ components }) =>
        components.flatMap((row) => row.components).find((each) => each.options);
      const message = screen.shown.find(menuOf);
      if (!message) throw new Error('No message has a menu');
      const { options } = menuOf(message);
      const values = labels
        .split(/\s*,\s*/)
        .map((typed) => options.find(({ label }) => label.startsWith(typed))?.value ?? typed);
      await answer(await user.select(message, values));
    },
    as(name) {
      user = findMember(world, name);
    },
    role(name) {
      const role = findRole(world, name);
      if (user.roles.includes(role)) user.removeRole(role);
      else user.addRole(role);
    },
    join(rest) {
      const [server = '', typed = '3'] = rest.split(/\s+/);
      const n = Number(typed) || 3;
      const sim = game(server);
      const player =
        'person' in sim
          ? sim.person(n, `Player${n}`)
          : { name: `Player${n}`, steam: steamId(n), eos: eosId(n) };
      const joined = sim.join(player);
      screen.say(`Player${n} (${player.steam ?? player.uuid}) ${joined ? 'joined' : 'was turned away'}.`);
    },
    map: () => games.Narva.changeMap(),
    down: (server) => game(server).down(),
    up: (server) => game(server).up(),
    '': () => {},
  };

  screen.say(`\n${HELP}\n`);
  let state = describeGames().join('\n');
  for (
    let line = await ask(`${user.username}> `);
    line !== undefined && line !== 'quit';
    line = await ask(`${user.username}> `)
  ) {
    try {
      const [word = '', ...rest] = line.split(/\s+/);
      if (line.startsWith('/')) {
        const { name, options } = readCommand(world, line);
        await answer(await user.run(name, options));
      } else if (Object.hasOwn(actions, word)) await actions[word](rest.join(' '));
      else screen.say(HELP);
    } catch (error) {
      screen.say(`  ${error.message}`);
    }
    // Long enough for the games to take a frame or two, and for Discord to be told.
    await setTimeout(400);
    screen.news();
    const before = state;
    state = describeGames().join('\n');
    if (state !== before || line === '') screen.say(state);
  }
  terminal.close();
}
