import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { keepLongest } from '../src/formats/read/collector.ts';
import {
  MAX_FILE_BYTES,
  type ReadBan,
  type ReadMember,
  type ReadOptions,
  type ReadResult,
  readFile,
} from '../src/formats/read/read-file.ts';

const OPEN_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file; check the path',
  EISDIR: 'it is a folder; name a file in it',
  EACCES: 'this user may not read it; check its permissions',
};

/** With `explain`, each row has its line and name, and the result says what became of the rest of the file. */
function summarise(result: ReadResult, explain = false): object {
  const { format, bans, groups, members, problems, entries, columns, sheet } = result;
  const longest = new Map<string, ReadBan>();
  for (const ban of bans) {
    if (ban.status !== 'lifted') keepLongest(longest, `${ban.identifierType}:${ban.identifierValue}`, ban);
  }
  const shown = ({
    identifierType,
    identifierValue,
    expiresAt,
    line,
    name,
  }: ReadBan | ReadMember): object => ({
    identifierType,
    identifierValue,
    expiresAt,
    ...(explain && { line, name }),
  });
  const lifted = bans.filter(({ status }) => status === 'lifted').map(shown);
  return {
    format,
    bans: [...longest.values()].map((ban) => ({ ...shown(ban), reason: ban.reason })),
    groups: groups.map(({ name, permissions }) => ({ name, permissions })),
    members: members.map((member) => ({ ...shown(member), group: member.group })),
    problems,
    ...(explain && { lifted, entries, columns, sheet }),
  };
}

/** Waits until the text has gone, so that exiting next does not cut a long result short in a pipe. */
function print(stream: NodeJS.WritableStream, text: string): Promise<unknown> {
  return new Promise((resolve) => stream.write(`${text}\n`, resolve));
}

/** Prints what an import would read. Gives 0 if the file was read, even with problems, and 1 if it was not. */
export async function inspectFile(
  path: string,
  { explain, ...options }: ReadOptions & { explain?: boolean } = {},
): Promise<number> {
  let bytes: Buffer;
  try {
    // One byte past the limit is enough for the reader to refuse it.
    bytes = await buffer(createReadStream(path, { end: MAX_FILE_BYTES }));
  } catch (error) {
    const code = error instanceof Error && 'code' in error ? String(error.code) : 'no reason given';
    await print(process.stderr, `Cannot open ${path}: ${OPEN_FAULTS[code] ?? `${code}; check the path`}.`);
    return 1;
  }
  const result = await readFile(bytes, options);
  await print(process.stdout, JSON.stringify(summarise(result, explain), null, 2));
  return result.refusal === undefined ? 0 : 1;
}
