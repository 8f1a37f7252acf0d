/// <reference lib="es2024.arraybuffer" />
import { open } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { publicAddressOf } from '../identifiers/address.ts';
import { groupBy } from '../platform/group-by.ts';

export interface Country {
  /** ISO 3166, such as `DE`. */
  code: string;
  name: string;
}

const DATA = '@ip-location-db/geo-whois-asn-country-mmdb/geo-whois-asn-country';

/** The country of each address, or of each range's first address, where the data has one. It asks no service. */
export async function countriesOf(addresses: readonly string[]): Promise<Map<string, Country>> {
  const found = new Map<string, Country>();
  // The data gives a country even to private ranges.
  const onInternet = addresses.filter(publicAddressOf);
  for (const [family, some] of groupBy(onInternet, (address) => (address.includes(':') ? 'ipv6' : 'ipv4'))) {
    const { Reader } = await import('mmdb-lib');
    const names = new Intl.DisplayNames('en', { type: 'region' });
    await withFile(createRequire(import.meta.url).resolve(`${DATA}-${family}.mmdb`), (data) => {
      const reader = new Reader(data);
      for (const address of some) {
        const code: unknown = Reflect.get(reader.get(publicAddressOf(address) ?? '') ?? {}, 'country_code');
        if (typeof code === 'string' && /^[A-Z]{2}$/.test(code))
          found.set(address, { code, name: names.of(code) ?? code });
      }
    });
  }
  return found;
}

/** An idle process may not collect garbage for a long time, so the file's megabytes are given back at once. */
async function withFile(path: string, use: (data: Buffer) => void): Promise<void> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    const memory = new ArrayBuffer(size, { maxByteLength: size });
    const data = Buffer.from(memory, 0, size);
    await file.read(data, 0, size, 0);
    use(data);
    memory.resize(0);
  } finally {
    await file.close();
  }
}
