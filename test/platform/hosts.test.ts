import { expect, it } from 'vitest';
import { classifyAddress } from '../../src/platform/hosts.ts';

const KINDS = {
  public: ['1.2.3.4', '172.32.0.1', '2a00::1', '::ffff:1.2.3.4', '64:ff9b::102:304'],
  private: [
    '127.0.0.1',
    '10.0.0.1',
    '172.16.0.1',
    '192.168.0.1',
    '100.64.0.1',
    '::1',
    'fd00::1',
    '::ffff:10.0.0.1',
    '64:ff9b::a00:1',
  ],
  forbidden: [
    '169.254.169.254',
    'fe80::1',
    '::ffff:169.254.0.1',
    '64:ff9b::a9fe:1',
    '0.0.0.0',
    '::',
    '224.0.0.1',
    '255.255.255.255',
    'fd00:ec2:0::254',
    '100.100.100.200',
  ],
};

it.each(Object.entries(KINDS))('knows a %s address in any spelling', (kind, addresses) => {
  expect(addresses.filter((address) => classifyAddress(address) !== kind)).toEqual([]);
});
