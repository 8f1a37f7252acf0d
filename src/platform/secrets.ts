import { createCipheriv, createDecipheriv, createHash, createHmac, randomBytes } from 'node:crypto';

const CIPHER = 'aes-256-gcm';
const IV_BYTES = 12;
const TAG_BYTES = 16;

/** Encrypts game servers' passwords. */
export interface Vault {
  /** Identifies the key without giving it away: every process with that key has the same id. */
  id: string;
  seal(text: string): string;
  /** The same for the same text, and of no use for guessing it without the key. */
  digest(text: string): string;
  /** Undefined when it was sealed with another key. */
  open(sealed: string): string | undefined;
}

/** A sealed text is `v1.` and the base64 of the IV, the tag and the ciphertext. */
export function createVault(hexKey: string): Vault {
  const key = Buffer.from(hexKey, 'hex');
  return {
    id: createHmac('sha256', key).update('id').digest('hex').slice(0, 16),
    digest: (text) => createHmac('sha256', key).update(`digest ${text}`).digest('hex'),
    seal(text) {
      const iv = randomBytes(IV_BYTES);
      const cipher = createCipheriv(CIPHER, key, iv);
      const body = Buffer.concat([cipher.update(text, 'utf8'), cipher.final()]);
      return `v1.${Buffer.concat([iv, cipher.getAuthTag(), body]).toString('base64')}`;
    },
    open(sealed) {
      const bytes = Buffer.from(sealed.slice('v1.'.length), 'base64');
      try {
        const decipher = createDecipheriv(CIPHER, key, bytes.subarray(0, IV_BYTES), {
          authTagLength: TAG_BYTES,
        });
        decipher.setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
        return Buffer.concat([
          decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES)),
          decipher.final(),
        ]).toString();
      } catch {
        return undefined;
      }
    },
  };
}

/** 160 random bits, safe in an address and in Markdown. */
export function newToken(): string {
  return randomBytes(20).toString('hex');
}

/** An unsalted hash, which is enough for tokens, as they are too random to guess. */
export function hashToken(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}
