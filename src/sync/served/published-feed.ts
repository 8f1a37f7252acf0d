import { text } from 'node:stream/consumers';
import { NOBODY_BANNED } from '../../bans/feeds/download.ts';
import type { App } from '../../db/app.ts';
import { writeBansCfg } from '../../formats/write/bans.ts';
import { serversOf } from '../../servers/queries.ts';
import { listFormat } from '../../transfer/export/export.ts';
import { banRows } from '../../transfer/export/rows.ts';
import { BanPages, bansSource } from './ban-pages.ts';
import type { ListSource } from './list-cache.ts';
import { lengthOf, toPiece } from './pieces.ts';

/** It passes on no other feed's bans, or two orgs that follow each other would keep a lifted ban alive. */
export function publishedFeed(app: App, token: string): ListSource {
  const pages = new BanPages();
  let serversDrawn = '';
  return bansSource(app.db, async () => {
    const { db, clock } = app;
    const query = db.selectFrom('orgs').selectAll().where('feedToken', '=', token);
    const org = /^\w+$/.test(token) ? await query.executeTakeFirst() : undefined;
    if (!org) return undefined;
    // A ban on chosen servers leaves the feed with the last of them.
    const servers = (await serversOf(db, org.id)).map(({ id }) => id).join();
    if (servers !== serversDrawn) pages.dropPagesOf('all');
    serversDrawn = servers;
    const pieces = await pages.update(db, org, (span) =>
      text(writeBansCfg(banRows({ db, org, now: clock.now() }, span), listFormat())),
    );
    if (lengthOf(pieces) === 0) pieces.push(toPiece(NOBODY_BANNED));
    return { orgId: org.id, revision: org.revision, pieces };
  });
}
