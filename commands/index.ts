import type { Registry } from '../src/discord/command.ts';
import { apiCommands } from './api/index.ts';
import { audit } from './audit.ts';
import { banCommands } from './ban/index.ts';
import { dashboard } from './dashboard.ts';
import { deleteAndLogMenu } from './delete-and-log.ts';
import { groupCommands } from './group/index.ts';
import { help } from './help.ts';
import { linkCommands } from './link/index.ts';
import { moderationCommands } from './moderation/index.ts';
import { org } from './org.ts';
import { seeding } from './seeding.ts';
import { retryServer, server } from './server/server.ts';
import { setup } from './setup.ts';
import { staff } from './staff.ts';
import { status } from './status.ts';
import { transferCommands } from './transfer/index.ts';

const orgCommands: Registry = {
  commands: [deleteAndLogMenu, dashboard, status, audit, server, seeding, staff, setup, org, help],
  actions: [retryServer],
};

/** `/help` lists the commands in this order. */
const parts = [
  linkCommands,
  banCommands,
  moderationCommands,
  groupCommands,
  transferCommands,
  apiCommands,
  orgCommands,
];

export const registry: Registry = {
  commands: parts.flatMap(({ commands }) => commands),
  actions: parts.flatMap(({ actions }) => actions),
};
