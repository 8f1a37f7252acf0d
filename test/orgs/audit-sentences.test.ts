import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { describe } from '../../src/orgs/audit/details.ts';
import { SENTENCES } from '../../src/orgs/audit/sentences.ts';
import { tellAudit } from '../../src/orgs/audit/tell.ts';

/** Other words that are spelled like an action, in the files that write to the audit. */
const NOT_ACTIONS =
  /(_id|given_by)$|^(not_found|rate_limited|at_risk|org_bans|group_moderators|group_roles)$/;
/** `decideAppeal` puts these together from the status. */
const ASSEMBLED = ['appeal_approved', 'appeal_reduced', 'appeal_rejected'];

function actionsInSource() {
  const files = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.ts'),
  );
  const writers = files
    .map((name) => readFileSync(`src/${name}`, 'utf8'))
    .filter((text) => /\b(audit([A-Z]\w*)?|recordServer)\(/.test(text));
  const words = writers.flatMap(
    (text) => text.match(/(?<=(?<!resourceType: )')[a-z]+(_[a-z]+)+(?=')/g) ?? [],
  );
  return [...new Set([...words.filter((word) => !NOT_ACTIONS.test(word)), ...ASSEMBLED])].sort();
}

it('has a sentence for every action in the source, and for no other', () => {
  expect(Object.keys(SENTENCES).sort()).toEqual(actionsInSource());
});

it("still makes a sentence of a row that a forgotten player's details were taken from", () => {
  const row = {
    id: 1,
    orgId: '',
    actorId: null,
    apiKeyId: null,
    apiKeyName: null,
    address: null,
    createdAt: new Date(),
  };
  const told = (action: string) =>
    tellAudit({ ...row, action, source: 'web', resourceType: '', resourceId: '', details: {} }).sentence.join(
      '',
    );
  expect(told('ban_created')).toBe('A forgotten member banned a player.');
  expect(Object.keys(SENTENCES).map(told).join('\n')).not.toMatch(/[{}[\]_]|undefined| {2}/);
});

it.each([
  [{ minutesNeeded: 180, rewardMinutes: 10_080 }, 'after 3 hours of play · a reward of 7 days'],
  [{ appealWaitDays: 1, publicBans: false }, '1 day between appeals · public ban list off'],
  [{ before: { expiresAt: null }, expiresAt: '2030-01-01T00:00:00Z' }, 'until <time> · before: (permanent)'],
  [{ game: '7dtd', passwordChanged: true, shadow: false, labels: [] }, 'game: 7 Days to Die · new password'],
  [{ level: 'viewer', logChannelId: '12', bans: [3] }, 'viewer level · log channel: <channel> · bans: <ban>'],
])('tells the details %j in words', (details, words) => {
  const parts = describe(Object.entries(details));
  const drawn = parts.map((part) =>
    typeof part === 'string' ? part : 'text' in part ? part.text : `<${part.kind}>`,
  );
  expect(drawn.join('')).toBe(words);
});
