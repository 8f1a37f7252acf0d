import { NOBODY_BANNED } from '../../bans/feeds/download.ts';
import type { App } from '../../db/app.ts';
import { writeBansCfg } from '../../formats/write/bans.ts';
import { listFormat } from '../../transfer/export/export.ts';
import { banRows, EVERYTHING } from '../../transfer/export/rows.ts';
import type { ListSource } from './list-cache.ts';

/** It passes on no other feed's bans, or two orgs that follow each other would keep a lifted ban alive. */
export function publishedFeed(app: App, token: string): ListSource {
  return {
    topic: 'bans',
    async render() {
      const { db, clock } = app;
      const query = db.selectFrom('orgs').selectAll().where('feedToken', '=', token);
      const org = /^\w+$/.test(token) ? await query.executeTakeFirst() : undefined;
      if (!org) return undefined;
      let text = '';
      for await (const chunk of writeBansCfg(
        banRows({ db, org, now: clock.now() }, EVERYTHING),
        listFormat(),
      ))
        text += chunk;
      return { orgId: org.id, revision: org.revision, text: text || NOBODY_BANNED };
    },
  };
}
