import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { keepLongest } from '../src/formats/read/collector.ts';
import {
  MAX_FILE_BYTES,
  type ReadBan,
  type ReadOptions,
  type ReadResult,
  readFile,
} from '../src/formats/read/read-file.ts';

const OPEN_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file; check the path',
  EISDIR: 'it is a folder; name a file in it',
  EACCES: 'this user may not read it; check its permissions',
};

function summarise({ format, bans, groups, members, problems }: ReadResult): object {
  const longest = new Map<string, ReadBan>();
  for (const ban of bans) {
    if (ban.status !== 'lifted') keepLongest(longest, `${ban.identifierType}:${ban.identifierValue}`, ban);
  }
  return {
    format,
    bans: [...longest.values()].map(({ identifierType, identifierValue, expiresAt, reason }) => ({
      identifierType,
      identifierValue,
      expiresAt,
      reason,
    })),
    groups: groups.map(({ name, permissions }) => ({ name, permissions })),
    members: members.map(({ identifierType, identifierValue, group }) => ({
      identifierType,
      identifierValue,
      group,
    })),
    problems: problems.map(({ line, message }) => ({ line, message })),
  };
}

/** Waits until the text has gone, so that exiting next does not cut a long result short in a pipe. */
function print(stream: NodeJS.WritableStream, text: string): Promise<unknown> {
  return new Promise((resolve) => stream.write(`${text}\n`, resolve));
}

/** Prints what an import would read. Gives 0 if the file was read, even with problems, and 1 if it was not. */
export async function inspectFile(path: string, options: ReadOptions = {}): Promise<number> {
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
  await print(process.stdout, JSON.stringify(summarise(result), null, 2));
  return result.refusal === undefined ? 0 : 1;
}
