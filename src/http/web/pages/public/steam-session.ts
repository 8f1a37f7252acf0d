import { getCookie } from 'hono/cookie';
import { appealPath, findCommunity } from '../../../../bans/public/community.ts';
import type { SteamPlayer } from '../../../../bans/public/own-bans.ts';
import type { Org } from '../../../../db/tables.ts';
import { loginAddress } from '../../../../linking/openid.ts';
import { provenSteamId } from '../../../../linking/steam-sign-in.ts';
import { DAY, HOUR } from '../../../../platform/clock.ts';
import { Refusal } from '../../../../platform/errors.ts';
import { newToken } from '../../../../platform/secrets.ts';
import { publicAddress } from '../../../../platform/settings.ts';
import { writeCookie } from '../../browser.ts';
import { definePublicForm, definePublicPage, type PublicVisit } from '../../route.ts';

// A player's sign-in is a sealed cookie, so nothing is stored about someone who only looks.

const PLAYER_COOKIE = 'gatehouse_player';
const PLAYER_MS = DAY;
/** Ties Steam's answer to the browser that asked, or a link could sign its reader in as somebody else. */
const STATE_COOKIE = 'gatehouse_steam';

export function signedInPlayer({ app, c }: PublicVisit, org: Org): SteamPlayer | undefined {
  const text = app.vault.open(getCookie(c, PLAYER_COOKIE) ?? '') ?? '';
  const [, orgId, steamId, until] = /^player (\S+) (\d+) (\d+)$/.exec(text) ?? [];
  return orgId === org.id && steamId && Number(until) > app.clock.now().getTime()
    ? { orgId, steamId }
    : undefined;
}

function returnAddress({ app }: PublicVisit, org: Org, state: string): string {
  return publicAddress(app.settings, `${appealPath(org)}/steam/${state}`);
}

const start = definePublicPage('/appeal/:orgId/steam', async (visit) => {
  const { app, c, param } = visit;
  const org = await findCommunity(app, param('orgId'));
  const state = newToken();
  writeCookie(app, c, STATE_COOKIE, state, HOUR);
  return c.redirect(loginAddress(app.settings.steamCommunityUrl, returnAddress(visit, org, state)));
});

const finish = definePublicPage('/appeal/:orgId/steam/:state', async (visit) => {
  const { app, c, url, param } = visit;
  const org = await findCommunity(app, param('orgId'));
  const to = appealPath(org);
  if (getCookie(c, STATE_COOKIE) !== param('state'))
    return {
      to,
      warning: true,
      notice: 'That sign-in is old, or was started in another browser. Sign in again.',
    };
  try {
    const id = await provenSteamId(app, returnAddress(visit, org, param('state')), url.searchParams);
    const until = app.clock.now().getTime() + PLAYER_MS;
    writeCookie(app, c, STATE_COOKIE, '', 0);
    writeCookie(app, c, PLAYER_COOKIE, app.vault.seal(`player ${org.id} ${id.value} ${until}`), PLAYER_MS);
    return { to };
  } catch (error) {
    // When Steam is down, the page stays at this address, where reloading it tries again.
    if (!(error instanceof Refusal) || error.code === 'unavailable') throw error;
    return { to, warning: true, notice: error.message };
  }
});

const signOut = definePublicForm('/appeal/:orgId/sign-out', async ({ app, c, param }) => {
  const org = await findCommunity(app, param('orgId'));
  writeCookie(app, c, PLAYER_COOKIE, '', 0);
  return { to: appealPath(org), notice: 'You are signed out.' };
});

export const steamSessionRoutes = [start, finish, signOut];
