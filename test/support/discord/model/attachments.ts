import type { Upload } from '../limits/messages.ts';
import type { World } from '../world.ts';

const URL_LIFETIME_MS = 24 * 60 * 60_000;

export interface Attachment extends Upload {
  id: string;
}

export function storeAttachment(world: World, { name, data }: Upload): Attachment {
  const attachment = { id: world.nextId(), name, data };
  world.attachments.set(attachment.id, attachment);
  return attachment;
}

export function attachmentPayload(world: World, { id, name, data }: Attachment): object {
  const expires = world.now().getTime() + URL_LIFETIME_MS;
  const url = `${world.origin}/attachments/${id}/${encodeURIComponent(name)}?ex=${expires}`;
  return { id, filename: name, size: data.length, url, proxy_url: url };
}

/** The bytes behind an attachment's address, unless it has expired. */
export function download(world: World, url: URL): Buffer | undefined {
  if (Number(url.searchParams.get('ex')) < world.now().getTime()) return undefined;
  return world.attachments.get(url.pathname.split('/')[2] ?? '')?.data;
}
