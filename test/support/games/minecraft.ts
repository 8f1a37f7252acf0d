import type { Socket } from 'node:net';
import { runCommand } from './minecraft/commands.ts';
import { type GameOptions, MinecraftGame } from './minecraft/game.ts';
import { ManagementPort } from './minecraft/management.ts';
import { serveRcon } from './minecraft/rcon.ts';
import { MojangSim } from './mojang.ts';
import type { ListKeepingSim } from './sim.ts';

export type MinecraftConsole = 'rcon' | 'management' | 'management-plain';

export interface MinecraftOptions extends GameOptions {
  console?: MinecraftConsole;
  /** One that the bot and other servers share. Otherwise the simulator runs its own. */
  mojang?: MojangSim;
}

/** A Minecraft Java server, with one of its consoles on `port`. */
export class MinecraftSim extends MinecraftGame implements ListKeepingSim {
  /** Changing it affects new connections. */
  console: MinecraftConsole;
  readonly management = new ManagementPort(this);
  /** Stands for another RCON tool, which on vanilla shares our output buffer: gives what is left of a reply. */
  interfere: ((command: string, reply: string) => string) | undefined;
  readonly #ownsMojang: boolean;

  private constructor(options: MinecraftOptions, mojang: MojangSim) {
    super({ password: 'SimSecret'.padEnd(40, '0'), ...options }, mojang);
    this.console = options.console ?? 'rcon';
    this.#ownsMojang = !options.mojang;
  }

  static async start(options: MinecraftOptions = {}) {
    const sim = new MinecraftSim(options, options.mojang ?? (await MojangSim.start(options.now)));
    await sim.up();
    return sim;
  }

  get serverOptions() {
    return { console: this.console };
  }

  get settings() {
    return { MOJANG_API_URL: this.mojang.url };
  }

  override async stop() {
    await super.stop();
    if (this.#ownsMojang) await this.mojang.stop();
  }

  protected notify(name: string, subject?: unknown) {
    this.management.notify(name, subject);
  }

  protected serve(socket: Socket) {
    if (this.console !== 'rcon') return this.management.serve(socket, this.console === 'management');
    return serveRcon(socket, {
      logIn: (password) => {
        this.logins += 1;
        return password === this.password;
      },
      run: (command) =>
        this.onGameThread(() => {
          this.commands.push(command);
          const reply = runCommand(this, command);
          return this.paper ? reply : (this.interfere?.(command, reply) ?? reply);
        }),
    });
  }
}
