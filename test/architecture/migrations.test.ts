import { expect, it } from 'vitest';
import pinned from '../fixtures/backups/migrations.json' with { type: 'json' };
import { migrationHashes } from './migration-hashes.ts';

it('leaves every released migration as it was', async () => {
  const hint = 'To change the schema, add a migration, and its hash to test/fixtures/backups/migrations.json';
  expect(await migrationHashes(), hint).toEqual(pinned);
});
