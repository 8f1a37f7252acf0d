import assert from 'node:assert/strict';
import { withBareServer } from '../bare.ts';
import { get, oneAfterAnother, range, timed } from '../measure.ts';
import { memberId } from '../seed.ts';
import type { Stage } from '../stage.ts';
import { count, type Figure, ms } from '../table.ts';

const CHANGES = 10;

/** Each change bans a member, so it puts a line on one list and takes a line off the other. */
export async function nextFetch(stage: Stage): Promise<Figure> {
  const { size } = stage.setting;
  const [bans, admins] = ['bans', 'admins'].map((list) => `${stage.url}${stage.lists[0]}/${list}.cfg`);
  await get(admins);
  const bare = await withBareServer(await get(bans), (url) =>
    oneAfterAnother(CHANGES, () => timed(() => get(url))),
  );
  const waits = { bans: [], admins: [] };
  for (const number of range(CHANGES)) {
    const player = memberId((size / CHANGES) * number);
    await stage.run('ban', { player, reason: 'Cheating' });
    waits.bans.push(await timed(async () => assert.ok((await get(bans)).includes(`${player}:0`))));
    waits.admins.push(await timed(async () => assert.ok(!(await get(admins)).includes(player))));
  }
  const [worstBans, worstAdmins] = [Math.max(...waits.bans), Math.max(...waits.admins)];
  return {
    work: `Squad's next fetch after one change, with ${count(size)} bans and members`,
    target: '250 ms',
    baseline: `${ms(Math.max(...bare))} to fetch the bans from bare \`node:http\``,
    result: `bans ${ms(worstBans)} and admins ${ms(worstAdmins)} at worst`,
    holds: Math.max(worstBans, worstAdmins) <= 250,
  };
}
