import fc from 'fast-check';
import { SQUAD_PERMISSIONS } from '../../adapters/squad/permissions.ts';
import { type ExportedBan, type ExportedGroup, MEMBER_SOURCES } from '../../src/formats/json-export.ts';
import { type Identifier, isGameId, trimInvisible } from '../../src/identifiers/parse.ts';

export const RUNS = { numRuns: 150 };

const AWKWARD = [
  ...'"\',;|\t\n =+-@#\\<>[]',
  '//',
  'Banned:',
  'Admin=',
  'Group=a:ban',
  '{{expires}}',
  'name:',
];
const piece = fc.oneof(
  fc.constantFrom(...AWKWARD, '76561198000000999', ':0', 'null', '2030-01-01'),
  fc.string({ unit: 'grapheme', maxLength: 3 }),
);
const text = fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join('').trim());
const filled = text.filter(Boolean);
/** As a name is stored: on one line, with single spaces. */
const oneLine = text
  .map((value) =>
    trimInvisible(
      value
        .replace(/\s+/g, ' ')
        .slice(0, 90)
        .replace(/\p{Cs}/gu, ''),
    ),
  )
  .filter(Boolean);
const discordId = fc.bigInt(10n ** 17n, 10n ** 19n).map(String);
const time = fc.date({ min: new Date('2001-01-01'), max: new Date('2999-01-01'), noInvalidDate: true });
const scope = fc.option(fc.constantFrom('SQUAD', 'EU 1'));

export const identifiers: fc.Arbitrary<Identifier> = fc.oneof(
  fc.record({
    type: fc.constant('steam_id'),
    value: fc.nat(99_999).map((n) => String(76561198000000001n + BigInt(n))),
  }),
  fc.record({ type: fc.constant('eos_id'), value: fc.stringMatching(/^0002[0-9a-f]{28}$/) }),
  fc.record({ type: fc.constantFrom('xbl_id', 'playfab_id'), value: fc.stringMatching(/^[0-9A-F]{16}$/) }),
  fc.record({ type: fc.constantFrom('psn_id', 'discord_id'), value: discordId }),
  fc.record({
    type: fc.constant('ip'),
    value: fc.oneof(fc.ipV4(), fc.constantFrom('2001:db8::/48', 'a:1:2::')),
  }),
  fc.record({ type: fc.constant('name'), value: oneLine }),
);

const gameIds = fc.uniqueArray(identifiers.filter(isGameId), {
  maxLength: 3,
  selector: ({ value }) => value,
});

const ban: fc.Arbitrary<ExportedBan> = fc
  .record({
    id: identifiers,
    status: fc.constantFrom('active', 'expired', 'lifted'),
    reason: text,
    note: fc.option(filled),
    evidence: fc.array(fc.webUrl(), { maxLength: 2 }),
    scope,
    shadow: fc.boolean(),
    discord: fc.boolean(),
    bannedAt: time,
    expiresAt: fc.option(time),
    createdById: fc.option(discordId),
    covers: gameIds,
    lift: fc.record({ liftedAt: time, liftedById: fc.option(discordId), liftReason: fc.option(filled) }),
  })
  .filter(({ status, expiresAt }) => status !== 'expired' || expiresAt !== null)
  .map(({ id, lift, ...rest }) => ({
    identifierType: id.type,
    identifierValue: id.value,
    ...rest,
    ...(rest.status === 'lifted' ? lift : { liftedAt: null, liftedById: null, liftReason: null }),
  }));

export const bans = fc.uniqueArray(ban, { maxLength: 8, selector: (row) => row.identifierValue });

const member = fc
  .record(
    {
      discordId,
      name: filled,
      ids: gameIds,
      source: fc.constantFrom(...MEMBER_SOURCES),
      expiresAt: fc.option(time),
    },
    { requiredKeys: ['ids', 'source', 'expiresAt'] },
  )
  .filter((row) => row.ids.length > 0 || row.discordId !== undefined);

const group: fc.Arbitrary<ExportedGroup> = fc.record({
  name: oneLine,
  active: fc.boolean(),
  note: fc.option(text),
  scope,
  permissions: fc.subarray([...SQUAD_PERMISSIONS]),
  slots: fc.option(fc.nat(100)),
  tags: fc.array(oneLine, { maxLength: 2 }),
  ownerId: fc.option(discordId),
  roleIds: fc.array(discordId, { maxLength: 2 }),
  moderators: fc.array(
    fc.record({ discordId, members: fc.boolean(), moderators: fc.boolean(), import: fc.boolean() }),
    { maxLength: 2 },
  ),
  importUrl: fc.option(fc.webUrl()),
  importGroup: fc.option(oneLine),
  members: fc.array(member, { maxLength: 4 }),
});

export const groups = fc.uniqueArray(group, { maxLength: 4, selector: ({ name }) => name.toLowerCase() });
