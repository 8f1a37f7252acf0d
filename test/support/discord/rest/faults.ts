import { STATUS_CODES } from 'node:http';

export interface Failure {
  /** Tried on "METHOD /path" (no /api/v10), both with and without the query. */
  match: RegExp;
  status: number;
  /** Discord's own error code. */
  code?: number;
  /** 1 by default. discord.js tries a 5xx four times before it gives up. */
  times?: number;
  /** Carry the request out, and only then answer with the error. */
  after?: boolean;
  /** Answer with a web page, as the firewall in front of Discord does. */
  webPage?: boolean;
  /** For a 429: 50 ms by default. */
  retryAfterMs?: number;
}

export interface Hold {
  /** Resolves once a matching request has arrived and its answer is fixed. */
  reached: Promise<void>;
  release(): void;
}

export interface Answer {
  status: number;
  /** JSON text, so that a held answer cannot follow later changes. */
  body?: string;
  headers?: Record<string, string>;
}

function answerFor({ status, code = 0, retryAfterMs = 50, webPage }: Failure): Answer {
  if (webPage)
    return { status, body: '<html>Access denied</html>', headers: { 'content-type': 'text/html' } };
  if (status !== 429)
    return { status, body: JSON.stringify({ message: `${status}: ${STATUS_CODES[status]}`, code }) };
  const seconds = retryAfterMs / 1000;
  return {
    status,
    body: JSON.stringify({
      message: 'You are being rate limited.',
      retry_after: seconds,
      global: false,
      code,
    }),
    headers: { 'retry-after': String(seconds), 'x-ratelimit-scope': 'shared' },
  };
}

function signal(): [Promise<void>, () => void] {
  let fire = (): void => undefined;
  const fired = new Promise<void>((resolve) => {
    fire = resolve;
  });
  return [fired, fire];
}

/** The errors and delays that a test has ordered for coming requests. */
export class Faults {
  readonly #failures = new Set<Failure & { times: number }>();
  readonly #holds = new Set<{ match: RegExp; arrive(): void; released: Promise<void> }>();

  failNext(failure: Failure): () => void {
    const entry = { ...failure, times: failure.times ?? 1 };
    this.#failures.add(entry);
    return () => this.#failures.delete(entry);
  }

  hold(match: RegExp): Hold {
    const [reached, arrive] = signal();
    const [released, release] = signal();
    this.#holds.add({ match, arrive, released });
    return { reached, release };
  }

  async apply(line: string, query: string, perform: () => Answer): Promise<Answer> {
    const matches = ({ match }: { match: RegExp }) =>
      line.search(match) >= 0 || (line + query).search(match) >= 0;
    const failure = [...this.#failures].find(matches);
    if (failure && --failure.times <= 0) this.#failures.delete(failure);
    if (failure?.after) perform();
    const answer = failure ? answerFor(failure) : perform();
    const hold = [...this.#holds].find(matches);
    if (hold) {
      this.#holds.delete(hold);
      hold.arrive();
      await hold.released;
    }
    return answer;
  }
}
