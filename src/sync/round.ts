import type { Connection } from '../../adapters/adapter.ts';
import type { App } from '../db/app.ts';
import type { Server } from '../db/tables.ts';

/** One round of a worker's work on its server. */
export interface Round {
  app: App;
  /** As it was when the round began. */
  server: Server;
  /** Recorded on each entry that the round touches, and in its log lines. */
  jobId: string;
}

export interface ConnectedRound extends Round {
  connection: Connection;
}
