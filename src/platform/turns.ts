/** Lets callers in one at a time, in the order that they asked. */
export class Turns {
  #last: Promise<void> = Promise.resolve();

  /** How many have their turn, or wait for it. */
  callers = 0;

  /** Waits for the turn, and gives the function that ends it. */
  take(): Promise<() => void> {
    const before = this.#last;
    this.callers += 1;
    return new Promise((granted) => {
      this.#last = new Promise<void>((ended) => void before.then(() => granted(ended))).then(() => {
        this.callers -= 1;
      });
    });
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    const end = await this.take();
    try {
      return await work();
    } finally {
      end();
    }
  }
}
