import { expect, it } from 'vitest';
import { MINUTE, startWorld, steamId } from '../support/harness.ts';

it('tries Squad again after a hang-up at login, and takes the third for a wrong password', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const { password } = squad;
  const restartHangingUp = async () => {
    squad.password = 'Squad hangs up on any other';
    await squad.down();
    await squad.up();
  };
  await restartHangingUp();
  await expect.poll(() => squad.logins).toBe(2);
  squad.password = password;
  squad.join({ name: 'Griefer', steam: steamId(1) });
  await world.moderator.run('ban', { player: steamId(1), reason: 'Cheating' });
  await expect.poll(() => squad.online).toEqual([]);

  const logins = squad.logins;
  await restartHangingUp();
  await expect.poll(() => squad.logins).toBe(logins + 3);
  await world.advance(2 * MINUTE);
  const reply = await world.moderator.run('ban', { player: steamId(2), reason: 'Cheating' });
  await expect.poll(() => reply.plain).toMatch(/failed.*password/);
  expect(squad.logins).toBe(logins + 3);
});
