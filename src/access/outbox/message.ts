/** A button names an action in `commands/`, and carries all that the action needs, so it outlives the process. */
export interface ActionButton {
  label: string;
  action: string;
  /** With the action's name, at most 100 characters. */
  args?: string[];
  style?: 'primary' | 'success' | 'danger';
}

export interface LinkButton {
  label: string;
  url: string;
}

export type Button = ActionButton | LinkButton;

export interface Message {
  /** Markdown. Put users' text through `plain`, `bold`, `code` or `quote`. */
  text: string;
  buttons?: Button[];
  /** The only people and roles that it pings. */
  ping?: { users?: string[]; roles?: string[] };
}

/** Among deliveries of one kind, those of an earlier priority go first. */
export const PRIORITIES = ['urgent', 'high', 'normal', 'low'] as const;
export type Priority = (typeof PRIORITIES)[number];

/** Something that Discord must be told, kept until it has been. */
export type Delivery = { priority?: Priority } & (
  | { kind: 'channel'; channel: 'log' | 'link'; message: Message }
  /** With `banId` or `warningId`, how it went is noted on that ban or warning. */
  | { kind: 'dm'; userId: string; message: Message; banId?: string; warningId?: string }
  /** Makes the user's guild ban match their bans here. */
  | { kind: 'guild_ban'; userId: string }
  /** Gives or takes the linked or the banned role, whichever is stored for the user by then. */
  | { kind: 'role'; userId: string; roleId: string }
);
