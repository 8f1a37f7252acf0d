const MOST_SAMPLES = 1_000;

/** The revisions of the oldest and the newest entry that wait for a server. */
export interface Backlog {
  oldest: number;
  newest: number;
}

/** How long one server's oldest change has waited, counted from the first scrape that saw it. */
export class Lag {
  #samples: { newest: number; at: number }[] = [];

  seconds(backlog: Backlog | undefined, now: Date): number {
    const at = now.getTime();
    const kept = this.#samples.filter(({ newest }) => backlog && newest >= backlog.oldest);
    const grew = backlog && backlog.newest > (kept.at(-1)?.newest ?? -1);
    if (grew && kept.length < MOST_SAMPLES) kept.push({ newest: backlog.newest, at });
    this.#samples = kept;
    return (at - (kept[0]?.at ?? at)) / 1_000;
  }
}
