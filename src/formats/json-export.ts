/** Gatehouse's own JSON export. A field that is left out has the default given here. */
import { z } from 'zod';
import { GAME_ID_TYPES } from '../../adapters/adapter.ts';
import { IDENTIFIER_TYPES } from '../identifiers/parse.ts';

export const EXPORT_FORMAT = 'gatehouse';
export const EXPORT_VERSION = 1;

export const MEMBER_SOURCES = ['role', 'manual', 'import', 'seeding'] as const;

const time = z.iso.datetime({ offset: true }).transform((text) => new Date(text));
const optionalTime = time.nullable().default(null);
const optionalText = z.string().nullable().default(null);
const texts = z.array(z.string()).default([]);
const gameId = z.object({ type: z.enum(GAME_ID_TYPES), value: z.string() });
const gameIds = z.array(gameId).default([]);
/** `claimed` marks an id that the banned member had only claimed. */
const banIds = z.array(gameId.extend({ claimed: z.boolean().optional() }));

export const banSchema = z.object({
  identifierType: z.enum(IDENTIFIER_TYPES),
  identifierValue: z.string(),
  reason: z.string().default(''),
  note: optionalText,
  evidence: texts,
  scope: optionalText,
  shadow: z.boolean().default(false),
  /** It bans the member from the Discord server too. */
  discord: z.boolean().default(false),
  bannedAt: time,
  // Has no default, so that a misspelt key cannot make a ban permanent.
  expiresAt: time.nullable(),
  createdById: optionalText,
  status: z.enum(['active', 'expired', 'lifted']),
  liftedAt: optionalTime,
  liftedById: optionalText,
  liftReason: optionalText,
  /** Staff say that it should never have been made. */
  mistake: z.boolean().optional(),
  /** It was replaced, or overturned on appeal. Like a mistake, it counts on no ladder. */
  uncounted: z.boolean().optional(),
  /** Further game ids that the ban has come to cover. */
  covers: banIds.default([]),
  /** Game ids that were taken off the ban, or left out of it. */
  takenOff: banIds.optional(),
});

/** One membership: a player who is in a group from two sources is listed twice. */
export const memberSchema = z.object({
  discordId: z.string().optional(),
  name: z.string().optional(),
  ids: gameIds,
  source: z.enum(MEMBER_SOURCES),
  expiresAt: time.nullable(),
});

export const groupSchema = z.object({
  name: z.string().min(1),
  active: z.boolean(),
  note: optionalText,
  scope: optionalText,
  permissions: texts,
  slots: z.int().nonnegative().nullable().default(null),
  tags: texts,
  ownerId: optionalText,
  roleIds: texts,
  moderators: z
    .array(
      z.object({ discordId: z.string(), members: z.boolean(), moderators: z.boolean(), import: z.boolean() }),
    )
    .default([]),
  importUrl: optionalText,
  importGroup: optionalText,
  members: z.array(memberSchema).default([]),
});

export type ExportedBan = z.output<typeof banSchema>;
export type ExportedMember = z.output<typeof memberSchema>;
export type ExportedGroup = z.output<typeof groupSchema>;

export interface ExportedAuditRow {
  at: Date;
  actorId: string | null;
  action: string;
  resourceType: string;
  resourceId: string | null;
  source: string;
  /** The caller's address, for REST. */
  address: string | null;
  details: unknown;
}
