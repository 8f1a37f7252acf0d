import type { GameIdType } from '../../adapters/adapter.ts';
import { adapterFor } from '../../adapters/registry.ts';
import type { MemberActor } from '../access/actor.ts';
import { change } from '../access/change.ts';
import type { App } from '../db/app.ts';
import type { Org } from '../db/tables.ts';
import { later } from '../platform/clock.ts';
import { newToken } from '../platform/secrets.ts';
import { serversOf } from '../servers/queries.ts';
import { CHALLENGE_MS, saveChallenge } from './challenges.ts';
import { chatSecret } from './chat-code.ts';
import { newCode } from './codes.ts';
import { showsCodes } from './shown-code.ts';
import { signInAddress } from './steam-sign-in.ts';

/** The ways in which a member can prove that a game account is theirs. */
export interface LinkOffer {
  org: Org;
  /** None without `PUBLIC_URL`, as Steam would have nowhere to send them back to. */
  steamUrl: string | undefined;
  /** None unless we are connected to a server, and so hear its chat. */
  chat: { code: string; servers: string[] } | undefined;
  /** The types of id that are proved by a code shown in game, once the member has named theirs. */
  shownFor: GameIdType[];
  expiresAt: Date;
}

/** Ends the link and the code that the member was given before. */
export function offerLink(app: App, actor: MemberActor): Promise<LinkOffer> {
  return change(app, actor, 'member', async (tx) => {
    const { db, org, now } = tx;
    const all = await serversOf(db, org.id);
    const servers = all
      .filter((server) => server.host && server.connectedAt && !showsCodes(server))
      .map(({ name }) => name);
    const token = app.settings.publicUrl && newToken();
    const code = servers.length > 0 ? newCode() : undefined;
    if (token) await saveChallenge(tx, actor, { kind: 'steam', secret: token, now });
    if (code) await saveChallenge(tx, actor, { kind: 'chat', secret: chatSecret(org.id, code), now });
    return {
      org,
      steamUrl: token && signInAddress(app, token),
      chat: code ? { code, servers } : undefined,
      shownFor: [...new Set(all.filter(showsCodes).flatMap(({ game }) => adapterFor(game).idTypes))],
      expiresAt: later(now, CHALLENGE_MS),
    };
  });
}
