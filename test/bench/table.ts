export interface Figure {
  work: string;
  target: string;
  baseline: string;
  result: string;
  /** Undefined for a figure that has no target. */
  holds?: boolean;
}

/** Times in milliseconds and memory in megabytes, by name, to compare between two sizes. */
export type Costs = Record<string, number>;

export interface Outcome {
  figures: Figure[];
  costs?: Costs;
}

export const count = (value: number) => Math.round(value).toLocaleString('en-GB');
export const ms = (value: number) => `${value < 10 ? value.toFixed(1) : count(value)} ms`;
export const seconds = (milliseconds: number) => `${(milliseconds / 1_000).toFixed(1)} s`;
export const megabytes = (value: number) => `${count(value)} MB`;

export function markdownTable(figures: Figure[]) {
  const verdict = (holds?: boolean) => (holds === undefined ? '' : holds ? 'yes' : '**no**');
  const rows = [
    ['Work', 'Target', 'Baseline', 'Result', 'Holds'],
    Array(5).fill('---'),
    ...figures.map(({ work, target, baseline, result, holds }) => [
      work,
      target,
      baseline,
      result,
      verdict(holds),
    ]),
  ];
  return rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
