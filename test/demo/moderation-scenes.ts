import type { Member, OptionValues, Reply } from '../support/discord/index.ts';
import { steamId } from '../support/games/ids.ts';
import type { Stage } from './stage.ts';

interface Narrator {
  scene(title: string): void;
  type(member: Member, command: string, options?: OptionValues): Promise<Reply>;
  logged(pattern: RegExp): Promise<unknown>;
}

/** A watched player climbs a ladder, a second account turns up at their address, and the ban proves a mistake. */
export async function playModeration({ world, games, screen }: Stage, { scene, type, logged }: Narrator) {
  const { owner, moderator } = world;
  const seven = games.Navezgane;
  const player = steamId(11);
  const join = async (name: string, steam: string) => {
    screen.say(`(${name} joins Navezgane)`);
    // The RIPE NCC's own address, so that it has a country. Nothing connects to it.
    seven.join({ name, steam, ip: '193.0.6.139' });
    await owner.run('server test', { server: 'Navezgane' });
  };

  scene('A watched player joins, is warned, and is kicked');
  await type(moderator, 'watch add', { player, note: 'Reported for raiding', duration: '30d' });
  await join('Raider', player);
  await logged(/on the watchlist/);
  screen.news();
  await type(moderator, 'warn', { player, reason: 'Raiding' });
  await type(moderator, 'kick', { player, reason: 'Raiding' });
  await logged(/kicked .*Raider/);
  screen.news();

  scene('They come back under another name, and the ladder has reached a ban');
  await type(owner, 'template set', { reason: 'Raiding', ladder: 'warn, kick, 1d, 7d' });
  await join('Innocent', player);
  await type(moderator, 'ban', { player, reason: 'Raiding' });
  await join('Newcomer', steamId(12));
  await logged(/ban evasion/);
  screen.news();

  scene('The ban was a mistake, and their card has the whole story');
  await type(moderator, 'unban', { player, mistake: true });
  await type(moderator, 'player show', { player });
  await logged(/as a mistake/);
  screen.news();
}
