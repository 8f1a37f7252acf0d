import { PermissionFlagsBits as Flags } from 'discord.js';

export interface RoleOptions {
  administrator?: boolean;
  permissions?: bigint;
  /** 1 by default. The bot's own role is at 50. */
  position?: number;
  /** It belongs to a bot or an integration, and nobody can give it. */
  managed?: boolean;
}

export class Role {
  position = 1;
  permissions = 0n;
  readonly managed: boolean;

  constructor(
    readonly id: string,
    public name: string,
    options: RoleOptions,
  ) {
    this.managed = options.managed ?? false;
    this.apply(options);
  }

  get mention(): string {
    return `<@&${this.id}>`;
  }

  /** Sends no event: tests call `guild.updateRole`. */
  apply({ name, position, permissions, administrator }: RoleOptions & { name?: string }): void {
    this.name = name ?? this.name;
    this.position = position ?? this.position;
    this.permissions = permissions ?? this.permissions;
    if (administrator === true) this.permissions |= Flags.Administrator;
    if (administrator === false) this.permissions &= ~Flags.Administrator;
  }

  payload(): object {
    return {
      id: this.id,
      name: this.name,
      position: this.position,
      permissions: String(this.permissions),
      color: 0,
      colors: { primary_color: 0, secondary_color: null, tertiary_color: null },
      hoist: false,
      managed: this.managed,
      mentionable: false,
      flags: 0,
    };
  }
}
