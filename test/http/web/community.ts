import { prove, runConfirmed } from '../../access/helpers.ts';
import { eosId, startWorld, steamId } from '../../support/harness.ts';
import { signIn } from '../../support/web.ts';
import type { World } from '../../support/world.ts';

/** A moderator who is signed in, and a server on which Alice (1) and Bob (2) are playing. */
export async function atTheDesk() {
  const world = await startWorld();
  const game = await world.addSevenDays();
  for (const [index, name] of ['Alice', 'Bob'].entries())
    game.join({ name, steam: steamId(index + 1), eos: eosId(index + 1), ip: '203.0.113.9' });
  await world.owner.run('server test', { server: 'Navezgane' });
  return { world, game, web: await signIn(world, world.moderator) };
}

export async function signInAt(world: World, level: string) {
  const user = world.guild.addMember(level);
  await world.owner.run('staff set', { level, user });
  return signIn(world, user);
}

/** The nth Steam id is banned, and the member who owns it appeals. */
export async function appealed(world: World, n: number, text: string, reason = 'Teamkilling') {
  const member = world.guild.addMember(`player${n}`);
  await prove(world, member, n);
  await runConfirmed(world.owner, 'ban', { player: steamId(n), reason });
  await member.submit(await member.run('appeal'), { appeal: text });
  return member;
}
