import { readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { expect, it } from 'vitest';
import { parseSettings } from '../../src/platform/settings.ts';

it('shows every setting in .env.example and the manual, and changes nothing by being copied', () => {
  const example = readFileSync('.env.example', 'utf8');
  const manual = readFileSync('docs/operations.md', 'utf8');
  const names = Object.keys(parseSettings({})).map((key) => key.replace(/[A-Z]/g, '_$&').toUpperCase());
  expect(example.match(/(?<=^#?)[A-Z_]+(?==)/gm)?.sort()).toEqual(names.sort());
  expect(names.filter((name) => !manual.includes(`| \`${name}\``))).toEqual([]);
  expect(parseSettings({ ...parseEnv(example) })).toEqual(parseSettings({}));
});
