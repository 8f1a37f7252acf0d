import type { App } from '../db/app.ts';
import type { Chunks } from '../formats/write/chunks.ts';
import type { ExportStream } from '../transfer/export/export.ts';

async function* encoded(app: App, chunks: Chunks): AsyncIterable<Uint8Array> {
  try {
    for await (const chunk of chunks) yield Buffer.from(chunk);
  } catch (error) {
    app.log.error({ err: error }, 'An export was cut off');
    throw error;
  }
}

export function exportResponse(app: App, { fileName, contentType, chunks }: ExportStream): Response {
  const headers = {
    'content-type': contentType,
    'content-disposition': `attachment; filename="${fileName}"`,
    // Otherwise Hono's server reads ahead for a length, and sends an export that fails early as if it were whole.
    'transfer-encoding': 'chunked',
  };
  return new Response(ReadableStream.from(encoded(app, chunks)), { headers });
}
