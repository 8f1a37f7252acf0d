import type { Adapter } from '../adapter.ts';
import { FINGERPRINT } from '../tls.ts';
import { connectToRust } from './connection.ts';

export const rust: Adapter = {
  game: 'rust',
  title: 'Rust',
  consoleName: 'WebRCON',
  defaultPort: 28016,
  idTypes: ['steam_id'],
  can: {
    banList: true,
    addressBans: 'kicked',
    slots: { reserved: { gives: 'a queue skip' } },
    tell: false,
    linkProof: 'chat',
  },
  options: [
    {
      name: 'encryption',
      description: 'Rust only: on if the server has rcon.ssl set',
      choices: { off: 'Off (the usual)', on: 'On: rcon.ssl is set' },
    },
    FINGERPRINT,
  ],
  optionNeeds: { fingerprint: { option: 'encryption', choice: 'on', purpose: 'TLS' } },
  lockOut: { failures: 5, ms: 300_000 },
  // The game's own limit is a second. The rest allows for the network.
  reconnectGapMs: 1_200,
  cautions: {
    add: 'Rust tells the whole server the reason when an online player is banned or kicked. A ban also erases an owner, moderator or queue skip entry, which Gatehouse puts back when the ban ends.',
    ban: 'If they are online, Rust tells the whole server the reason. The ban erases any owner or moderator entry of theirs until it ends.',
    kick: 'Rust tells the whole server the reason.',
  },
  connect: connectToRust,
};
