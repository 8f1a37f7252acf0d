import { holdsGateway, type Rig } from './rig.ts';
import { until } from './until.ts';

/** Seconds from the signal until the standby is connected to Discord, and has logged in to both games. */
export async function measureTakeover(rig: Rig, signal: 'SIGKILL' | 'SIGSTOP') {
  await rig.open('cluster');
  const holder = await rig.start();
  const { seven, squad } = await rig.addCommunity(holder);
  const standby = await rig.start();
  await standby.bot.printed(/stands by/);

  const logins = { seven: seven.logins, squad: squad.logins };
  const began = performance.now();
  holder.bot.signal(signal);
  const secondsUntil = async (what: string, condition: () => Promise<boolean> | boolean) => {
    await until(what, condition);
    return Math.round((performance.now() - began) / 100) / 10;
  };
  const [gateway, workers] = await Promise.all([
    secondsUntil('the gateway', () => holdsGateway(standby)),
    secondsUntil('the workers', () => seven.logins > logins.seven && squad.logins > logins.squad),
  ]);
  return { gateway, workers };
}
