import type { App } from '../../db/app.ts';
import { forgetSentForm, recordSentForm } from '../../linking/sessions/sent-forms.ts';
import type { Session } from '../../linking/sessions/standing.ts';
import { MINUTE } from '../../platform/clock.ts';
import { conflict, Refusal } from '../../platform/errors.ts';
import { lines } from '../../platform/markdown.ts';
import type { Outcome, Redirect } from './route.ts';

const REMEMBERED_MS = MINUTE;

const isRedirect = (outcome: Outcome): outcome is Redirect =>
  !(outcome instanceof Response || 'title' in outcome);

/** Acts once on a form that a double tap or a reload sends twice, which would add `+7d` twice or climb a ladder. */
export class Repeats {
  readonly #app: App;
  /** By the form's hash, oldest first. A browser shows only the answer to its last tap, so that must say what happened. */
  readonly #recent = new Map<string, { at: number; redirect: Promise<Redirect | undefined> }>();

  constructor(app: App) {
    this.#app = app;
  }

  async once(session: Session, hash: string, run: () => Promise<Outcome>): Promise<Outcome> {
    const key = `${session.id} ${hash}`;
    const at = this.#app.clock.now().getTime();
    for (const [old, sent] of this.#recent) {
      if (sent.at > at - REMEMBERED_MS) break;
      this.#recent.delete(old);
    }

    const earlier = this.#recent.get(key)?.redirect ?? Promise.resolve(undefined);
    const running = earlier.then<Outcome>((done) =>
      done
        ? { ...done, notice: lines('That form was sent twice, and acted on once.', done.notice) }
        : this.#runIfNew(session, hash, run),
    );
    const own = running.then(
      (outcome) => (isRedirect(outcome) ? outcome : undefined),
      () => undefined,
    );
    this.#recent.delete(key);
    this.#recent.set(key, { at, redirect: earlier.then((done) => done ?? own) });
    return running;
  }

  async #runIfNew(session: Session, hash: string, run: () => Promise<Outcome>): Promise<Outcome> {
    if (!(await recordSentForm(this.#app, session, hash)))
      throw conflict('That form was sent before, so nothing more was done. Check that it took effect.');
    try {
      const outcome = await run();
      // A download leaves its page open, and may be asked for again.
      if (outcome instanceof Response) await forgetSentForm(this.#app, session, hash);
      return outcome;
    } catch (error) {
      // After any other error, it is not known whether the change was made.
      if (error instanceof Refusal) await forgetSentForm(this.#app, session, hash);
      throw error;
    }
  }
}
