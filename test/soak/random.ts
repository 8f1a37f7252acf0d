import { createHash } from 'node:crypto';

/** Choices that follow from a seed. Each user has its own `name`, so that timing cannot change another's. */
export function createRandom(seed: number, name: string) {
  let draws = 0;
  const below = (limit: number) =>
    createHash('sha256').update(`${seed} ${name} ${draws++}`).digest().readUInt32BE() % limit;
  return {
    below,
    between: (least: number, most: number) => least + below(most - least + 1),
    shuffled: <T>(items: readonly T[]) =>
      items
        .map((item) => ({ item, place: below(2 ** 32) }))
        .sort((a, b) => a.place - b.place)
        .map(({ item }) => item),
  };
}

export type Random = ReturnType<typeof createRandom>;
