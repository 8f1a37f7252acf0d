import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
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
