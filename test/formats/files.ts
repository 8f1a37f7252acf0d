import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { type ReadOptions, type ReadResult, readFile } from '../../src/formats/read/read-file.ts';

export const A = '76561198000000001';
export const B = '76561198000000002';
export const EOS = '0002aaaaaaaaaaaaaaaaaaaaaaaaaa66';

export const SAMPLES = [
  'Bans.cfg',
  'Admins.cfg',
  'serveradmin.xml',
  'bans.csv',
  'bans-from-excel.csv',
  'battlemetrics.json',
];

export function samplePath(name: string) {
  return fileURLToPath(new URL(`../fixtures/files/${name}`, import.meta.url));
}

export function sample(name: string) {
  return readFileSync(samplePath(name));
}

export function read(content: string | Uint8Array, options?: ReadOptions) {
  return readFile(Buffer.from(content), { timezone: 'UTC', ...options });
}

/** Each ban as its id and the moment it ends. */
export function ends({ bans }: ReadResult) {
  return bans.map((ban) => [ban.identifierValue, ban.expiresAt?.toISOString() ?? null]);
}
