import { type APIApplication, ApplicationFlags } from 'discord.js';
import { system } from '../access/actor.ts';
import { change } from '../access/change.ts';
import { postAlert } from '../access/outbox/post.ts';
import type { App } from '../db/app.ts';
import { readState, writeState } from '../db/state.ts';
import { HOUR, MINUTE, SECOND, within } from '../platform/clock.ts';
import { StartupError } from '../platform/errors.ts';

export const NO_INTENT =
  'The Server Members intent is off: turn it on at https://discord.com/developers/applications (your application, Bot, Privileged Gateway Intents). Once a bot reaches 10,000 users, its owner must also apply there for a review by Discord, within 90 days and again each year, or Discord takes the intent away.';
export const ROLES_NOT_FOLLOWED =
  'Discord does not let the bot follow roles, so a role that is given or taken changes no whitelist place. Everyone keeps the place that they have, and bans work as usual. Whoever runs the bot must turn its Server Members intent on, or pass the yearly review that Discord requires from 10,000 users.';
const ROLES_FOLLOWED = 'The bot can follow roles again, and is catching up with those that changed.';

const CHECK_EVERY_MS = MINUTE;
const CHECK_WITHIN_MS = 5 * SECOND;
/** For when the application's settings say that the intent is on, and the gateway refused it all the same. */
const RETRY_EVERY_MS = 6 * HOUR;

/** The gateway closed with 4014. */
export class IntentRefused extends StartupError {
  constructor() {
    super(NO_INTENT);
  }
}

export function hasMembersIntent({ flags }: APIApplication): boolean {
  return (flags & (ApplicationFlags.GatewayGuildMembers | ApplicationFlags.GatewayGuildMembersLimited)) !== 0;
}

/** Decides whether a login asks for the Server Members intent, and tells staff when it is lost or back. */
export class MembersIntent {
  readonly #app: App;
  #refusal: { at: number; checkAt: number; seenOff: boolean } | undefined;
  #announcedOff: boolean | undefined;

  constructor(app: App) {
    this.#app = app;
  }

  get wanted(): boolean {
    return this.#refusal === undefined;
  }

  giveUp(): void {
    this.#refusal = { at: this.#app.clock.now().getTime(), checkAt: 0, seenOff: false };
    this.#app.log.error(
      `${NO_INTENT} Until then Gatehouse runs without it: changes of role are not followed, and nothing is revoked.`,
    );
  }

  /** True when it is worth a new login to ask for the intent again. Asking this spends no login. */
  async isBack(fetchApplication: () => Promise<APIApplication>): Promise<boolean> {
    const refusal = this.#refusal;
    const now = this.#app.clock.now().getTime();
    if (!refusal || now < refusal.checkAt) return false;
    refusal.checkAt = now + CHECK_EVERY_MS;
    const on = await within(
      CHECK_WITHIN_MS,
      fetchApplication().then(hasMembersIntent, () => undefined),
    );
    refusal.seenOff ||= on === false;
    if (on && (refusal.seenOff || now - refusal.at >= RETRY_EVERY_MS)) this.#refusal = undefined;
    return this.wanted;
  }

  /** Call it while logged in. Each log channel hears of a change once, however often the bot restarts. */
  async announce(): Promise<void> {
    const app = this.#app;
    const off = !this.wanted;
    if (this.#announcedOff === off) return;
    if (((await readState(app.db, 'membersIntentOff')) ?? false) !== off) {
      const text = off ? `⚠️ ${ROLES_NOT_FOLLOWED}` : `✅ ${ROLES_FOLLOWED}`;
      for (const { id } of await app.db.selectFrom('orgs').select('id').execute())
        await change(app, system(id), 'manager', (tx) => postAlert(tx, { text }));
      await writeState(app.db, 'membersIntentOff', off);
    }
    this.#announcedOff = off;
  }
}
