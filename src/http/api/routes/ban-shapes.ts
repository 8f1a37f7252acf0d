import { z } from '@hono/zod-openapi';
import type { BanDetail, EntryState } from '../../../bans/detail.ts';
import type { Listed } from '../../../bans/list.ts';
import { Country, Id, IdentifierType, Time } from '../schemas.ts';

const Entry = z.object({
  serverInstanceId: Id,
  serverName: z.string(),
  action: z.enum(['ban', 'unban']).describe('What syncStatus is about: the ban, or its removal.'),
  syncStatus: z.enum(['pending', 'synced', 'failed']),
  syncedAt: Time.nullable(),
  lastSyncError: z.string().nullable(),
  lastSyncJobId: z.string().nullable(),
});

const terms = {
  identifierType: IdentifierType,
  identifierValue: z.string().describe('An address is hidden from viewer keys.'),
  expiresAt: Time.nullable().describe('Null is permanent.'),
};

export const Ban = z
  .object({
    id: Id,
    orgId: Id,
    number: z.int().describe('As Discord shows it: #1, #2.'),
    ...terms,
    playerName: z.string().nullable(),
    reason: z.string().describe('The player sees it.'),
    note: z.string().nullable().describe('For staff only.'),
    evidence: z.array(z.string()),
    scope: z.string().nullable().describe('Null is every server.'),
    serverInstanceIds: z.array(Id).nullable().describe('Narrows the scope to these servers.'),
    shadow: z.boolean(),
    status: z.enum(['active', 'expired', 'lifted']),
    bannedAt: Time,
    createdById: z.string().nullable().describe('A Discord id.'),
    liftedAt: Time.nullable(),
    liftedById: z.string().nullable(),
    liftReason: z.string().nullable(),
    mistake: z.boolean().describe('It counts on no ladder.'),
    country: Country.describe('Of a banned address. Null for a viewer key.'),
    feedName: z.string().nullable().describe('The feed that it came from.'),
    covers: z.array(z.object({ type: IdentifierType, value: z.string(), claimed: z.boolean() })),
    leftOut: z
      .array(z.object({ type: IdentifierType, value: z.string() }))
      .describe("Ids that the member only claimed, which may be a stranger's and are not covered."),
    entries: z.array(Entry.openapi('BanEntry')),
    unenforcedOn: z.array(z.string()).describe('The servers in its scope that cannot enforce it.'),
  })
  .openapi('Ban');

export const ServerBan = z
  .object({
    orgBanId: Id.nullable().describe('Null for a server-only ban.'),
    entryId: z.string().nullable().describe('Set for a server-only ban, which is lifted by it.'),
    ...terms,
    reason: z.string().nullable(),
    ...Entry.shape,
  })
  .openapi('ServerBan');

const entryJson = (entry: EntryState): z.input<typeof Entry> => ({
  ...entry,
  serverInstanceId: entry.serverId,
});

export function banJson(ban: BanDetail): z.input<typeof Ban> {
  return { ...ban, serverInstanceIds: ban.serverIds, entries: ban.entries.map(entryJson) };
}

/** A ban's rows in one server's list. It has none if that server has no way to enforce it. */
export function serverBansJson({ ban, serverOnly }: Listed, serverId: string): z.input<typeof ServerBan>[] {
  if (ban) {
    return ban.entries
      .filter((entry) => entry.serverId === serverId)
      .map((entry) => ({ ...ban, ...entryJson(entry), orgBanId: ban.id, entryId: null }));
  }
  const { id, identifier, state } = serverOnly;
  const identity = { identifierType: identifier.type, identifierValue: identifier.value };
  return [{ ...serverOnly, ...identity, ...entryJson(state), entryId: String(id) }];
}
