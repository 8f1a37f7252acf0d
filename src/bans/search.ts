import type { Actor } from '../access/actor.ts';
import { view } from '../access/change.ts';
import type { App } from '../db/app.ts';
import type { Page } from '../platform/page.ts';
import { type BanFilter, type Listed, listAllBans } from './list.ts';
import { namesPlayer } from './player-list.ts';
import { matchText, type TextMatch } from './text-match.ts';

export interface BanSearch extends Omit<BanFilter, 'player' | 'matching'> {
  /** Any id, a ban's number, or part of a name or a reason. */
  text?: string | undefined;
}

export async function searchBans(
  app: App,
  actor: Actor,
  { text, ...filter }: BanSearch,
): Promise<Page<Listed> & Pick<TextMatch, 'partial'>> {
  if (!text || namesPlayer(text))
    return { ...(await listAllBans(app, actor, { ...filter, player: text })), partial: false };
  const matching = await matchText(await view(app, actor, 'viewer'), text);
  return { ...(await listAllBans(app, actor, { ...filter, matching })), partial: matching.partial };
}
