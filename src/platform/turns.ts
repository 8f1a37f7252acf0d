/** Lets callers in one at a time, in the order that they asked. */
export class Turns {
  #last: Promise<void> = Promise.resolve();

  /** Waits for the turn, and gives the function that ends it. */
  take(): Promise<() => void> {
    const before = this.#last;
    return new Promise((granted) => {
      this.#last = new Promise((ended) => void before.then(() => granted(ended)));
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
