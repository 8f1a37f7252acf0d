import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { registry } from '../../commands/index.ts';
import { runnable } from '../../src/discord/command.ts';

const pages = readdirSync('docs')
  .filter((name) => name.endsWith('.md'))
  .map((name) => join('docs', name));

it('documents every command with exactly its options', () => {
  const manual = readFileSync('docs/commands.md', 'utf8');
  const usages = [...runnable(registry)].map(([name, { kind, options }]) => {
    const words = Object.entries(options).map(([option, { definition }]) =>
      definition.required ? option : `[${option}]`,
    );
    return kind === 'slash' ? `\`/${[name, ...words].join(' ')}\`` : `**${name}**`;
  });
  expect(usages.filter((usage) => !manual.includes(usage))).toEqual([]);
});

it('lists every page in the README, and links to no file that is missing', () => {
  const readme = readFileSync('README.md', 'utf8');
  expect(pages.filter((page) => !readme.includes(`(${page})`))).toEqual([]);
  const targets = ['README.md', ...pages].flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#]+)[^)]*\)/g)].map(([, target]) =>
      join(dirname(page), target),
    ),
  );
  expect(targets.filter((target) => !existsSync(target))).toEqual([]);
});
