import { onTestFinished } from 'vitest';
import { type MinecraftOptions, MinecraftSim } from '../support/games/minecraft.ts';
import { MojangSim } from '../support/games/mojang.ts';
import { startWorld } from '../support/harness.ts';

export async function withMinecraft(options: MinecraftOptions) {
  const mojang = await MojangSim.start();
  onTestFinished(() => mojang.stop());
  const world = await startWorld({ env: { MOJANG_API_URL: mojang.url } });
  const sim = await MinecraftSim.start({ now: world.clock.now, mojang, ...options });
  const added = await world.addServer(sim, { name: 'Blocks', game: 'minecraft' });
  return { world, sim, mojang, added };
}
