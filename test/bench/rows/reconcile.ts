import assert from 'node:assert/strict';
import { REST } from '@discordjs/rest';
import { sql } from 'kysely';
import { tablesOf } from '../../../src/db/schema.ts';
import type { Db } from '../../../src/db/tables.ts';
import { timed } from '../measure.ts';
import { seedPlayers } from '../seed.ts';
import type { Stage } from '../stage.ts';
import { count, type Outcome, seconds } from '../table.ts';

const FIRST_PAGE = /^GET \/guilds\/\d+\/members\?.*after=0$/;
/** Each start notes its login to Discord, and its connections to the games. */
const WRITTEN_AT_START = ['instance_state', 'servers'];

/** Leaves the stage stopped, with every member in a group. */
export async function reconcile(stage: Stage): Promise<Outcome> {
  const { size } = stage.setting;
  const role = stage.guild.addRole('Supporter');
  await stage.run('group create', { name: 'Supporters' });
  await stage.run('group-link', { role, group: 'Supporters' });
  await stage.takeDailyBackup();
  await stage.stop();
  const members = stage.guild.addMembers(size, { roles: [role] });
  await stage.offline((db) => seedPlayers(db, members));

  const bareMs = await timed(() => pageThrough(stage));
  const firstMs = await onePass(stage);
  const before = await stage.offline(async (db) => {
    const { rows } =
      await sql`select count(*)::int as seated from memberships where state = 'seated'`.execute(db);
    assert.deepEqual(rows, [{ seated: size }]);
    return fingerprints(db);
  });
  const againMs = await onePass(stage);
  const written = (await stage.offline(fingerprints)).filter((each) => !before.includes(each));

  const baseline = `${seconds(bareMs)} to download the pages, at Discord's rate`;
  return {
    costs: { reconcile: firstMs, 'reconcile again': againMs },
    figures: [
      {
        work: `Reconciling ${count(size)} members, who all gained a role`,
        target: '10 s more than the baseline',
        baseline,
        result: seconds(firstMs),
        holds: firstMs - bareMs <= 10_000,
      },
      {
        work: 'The same when nothing changed',
        target: 'that, and no writes',
        baseline,
        result: `${seconds(againMs)}, ${written.length === 0 ? 'no writes' : `wrote to ${written.join(', ')}`}`,
        holds: againMs - bareMs <= 10_000 && written.length === 0,
      },
    ],
  };
}

/** Through the library, since its wait for Discord's 50 requests a second is none of our time. */
async function pageThrough({ discord, guild }: Stage) {
  const rest = new REST({ api: discord.apiUrl }).setToken(discord.token);
  for (let after = '0'; after; ) {
    const query = new URLSearchParams({ limit: '1000', after });
    after = (await rest.get(`/guilds/${guild.id}/members`, { query })).at(-1)?.user.id;
  }
}

/** Passes run one after another, so a pass has ended when the next, which was asked for meanwhile, begins. */
async function onePass(stage: Stage) {
  const first = stage.discord.hold(FIRST_PAGE);
  await stage.start();
  await first.reached;
  const next = stage.discord.hold(FIRST_PAGE);
  stage.guild.restore();
  const tookMs = await timed(() => {
    first.release();
    return next.reached;
  });
  next.release();
  return tookMs;
}

/** Any insert, update or delete changes how many rows a table has, or which transactions wrote them. */
async function fingerprints(db: Db) {
  const prints = [];
  for (const { name } of await tablesOf(db.withoutPlugins())) {
    if (WRITTEN_AT_START.includes(name)) continue;
    const { rows } = await sql<{ print: string }>`
      select concat(count(*), '/', sum(xmin::text::bigint)) as print from ${sql.id(name)}
    `.execute(db);
    prints.push(`${name} (${rows[0]?.print})`);
  }
  return prints;
}
