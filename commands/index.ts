import type { Registry } from '../src/discord/command.ts';
import { appeal, appealFromButton } from './appeal.ts';
import { appeals, decideFromButton, showAppeal } from './appeals.ts';
import { audit } from './audit.ts';
import { ban } from './ban/ban.ts';
import { banEverywhere, banMenu } from './ban/ban-form.ts';
import { bans } from './ban/bans.ts';
import { banButtons } from './ban/buttons.ts';
import { resync } from './ban/resync.ts';
import { liftInGame, unban } from './ban/unban.ts';
import { deleteAndLogMenu } from './delete-and-log.ts';
import { group } from './group/group.ts';
import { groupLink, groupUnlink, listGroupsCommand } from './group/role-links.ts';
import { help } from './help.ts';
import { link, linkFromButton, unlink } from './link/link.ts';
import { org } from './org.ts';
import { retryServer, server } from './server/server.ts';
import { setup } from './setup.ts';
import { staff } from './staff.ts';
import { status } from './status.ts';
import { template } from './template.ts';

/** `/help` lists the commands in this order. */
export const registry: Registry = {
  commands: [
    link,
    unlink,
    appeal,
    help,
    ban,
    unban,
    bans,
    resync,
    appeals,
    template,
    banMenu,
    deleteAndLogMenu,
    group,
    groupLink,
    groupUnlink,
    listGroupsCommand,
    status,
    audit,
    server,
    staff,
    setup,
    org,
  ],
  actions: [
    ...banButtons,
    banEverywhere,
    liftInGame,
    appealFromButton,
    showAppeal,
    decideFromButton,
    linkFromButton,
    retryServer,
  ],
};
