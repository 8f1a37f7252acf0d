/** Hell Let Loose's admin log. Lines have no serial number, and each look gives their age afresh. */
export class HllLog {
  /** `timestamp` has had two formats. */
  olderTimestamps = false;
  #lines: { at: Date; text: string }[] = [];
  readonly #now: () => Date;
  readonly #dated: (at: Date) => string;

  constructor(now: () => Date, dated: (at: Date) => string) {
    this.#now = now;
    this.#dated = dated;
  }

  write(text: string) {
    this.#lines = [...this.#lines.slice(-499), { at: this.#now(), text }];
  }

  clear() {
    this.#lines = [];
  }

  since(seconds: number) {
    return this.#lines.flatMap(({ at, text }) => {
      const ageMs = this.#now().getTime() - at.getTime();
      const message = `[${ageOf(ageMs)} (${Math.floor(at.getTime() / 1_000)})] ${text}`;
      const date = this.#dated(at);
      const timestamp = this.olderTimestamps
        ? date.replace(/[-:]/g, '.').replace('T', '-').slice(0, 19)
        : date;
      return ageMs <= seconds * 1_000 ? { timestamp, message } : [];
    });
  }
}

function ageOf(ms: number) {
  if (ms < 1_000) return `${ms} ms`;
  if (ms < 60_000) return `${(ms / 1_000).toFixed(2)} sec`;
  return `${Math.floor(ms / 60_000)}:${String(Math.floor(ms / 1_000) % 60).padStart(2, '0')} min`;
}
