import { ApplicationFlags, SnowflakeUtil } from 'discord.js';
import { Gateway } from './gateway.ts';
import type { Interaction } from './interactions/interaction.ts';
import type { Command } from './limits/commands.ts';
import type { Attachment } from './model/attachments.ts';
import type { Guild } from './model/guild.ts';
import type { Message } from './model/message.ts';
import type { MessageChannel } from './model/message-channel.ts';
import { User } from './model/user.ts';

export interface DiscordOptions {
  token?: string;
  /** The owner of the application, not of any guild. */
  ownerId?: string;
  /** Whether the Server Members intent is switched on for the application. It is by default. */
  membersIntent?: boolean;
  /** Dates ids and messages, and expires interaction tokens, nonces and attachment addresses. */
  now?: () => Date;
  /** Real time allowed to acknowledge an interaction: 3 s by default. */
  ackWindowMs?: number;
  /** Real time that a test waits for a deferred answer: 45 s by default. */
  answerWindowMs?: number;
}

// The same on every run, so that a bot's stored data fits the next stand-in too.
const BOT_ID = '100000000000000001';

/** The state that the REST routes, the gateway and the test's handles share. */
export class World {
  readonly token: string;
  readonly now: () => Date;
  readonly ackWindowMs: number;
  readonly answerWindowMs: number;
  readonly bot: User;
  readonly owner: User;
  readonly users = new Map<string, User>();
  readonly guilds = new Map<string, Guild>();
  readonly channels = new Map<string, MessageChannel>();
  readonly attachments = new Map<string, Attachment>();
  readonly nonces = new Map<string, Message>();
  /** By token. */
  readonly interactions = new Map<string, Interaction>();
  readonly violations: string[] = [];
  readonly gateway = new Gateway(this);
  /** Domains that the harmful-links filter refuses in anything that the bot writes. */
  readonly blockedDomains = new Set<string>();
  /** When each DM channel was opened, in milliseconds since 1970. */
  readonly dmOpenings: number[] = [];
  commands: Command[] = [];
  membersIntent: boolean;
  origin = '';
  #lastId = 0n;

  constructor(options: DiscordOptions) {
    this.token = options.token ?? `${Buffer.from(BOT_ID).toString('base64url')}.standin.not-a-real-token`;
    this.now = options.now ?? (() => new Date());
    this.ackWindowMs = options.ackWindowMs ?? 3000;
    this.answerWindowMs = options.answerWindowMs ?? 45_000;
    this.membersIntent = options.membersIntent ?? true;
    this.bot = new User(this, 'Gatehouse', { id: BOT_ID, bot: true });
    this.owner = new User(this, 'operator', { id: options.ownerId });
  }

  get botGuilds(): Guild[] {
    return [...this.guilds.values()].filter((guild) => guild.hasBot);
  }

  get applicationFlags(): number {
    return this.membersIntent ? ApplicationFlags.GatewayGuildMembersLimited : 0;
  }

  /** Snowflakes that rise even when the clock stands still. */
  nextId(): string {
    const fromClock = (BigInt(this.now().getTime()) - SnowflakeUtil.epoch) << 22n;
    this.#lastId = fromClock > this.#lastId ? fromClock : this.#lastId + 1n;
    return String(this.#lastId);
  }
}
