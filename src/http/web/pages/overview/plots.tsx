import type { Child, PropsWithChildren } from 'hono/jsx';
import { plural } from '../../../../platform/text.ts';
import type { OnlineSample } from '../../../../servers/online-samples.ts';
import type { Overview } from '../../../../sync/overview.ts';
import { Empty } from '../../kit/blocks.tsx';

// A plot is stretched to its card, so its labels are HTML around the SVG, where they keep their size.

const HEIGHT = 100;
const DAY_AND_MONTH = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', timeZone: 'UTC' });
const WEEKDAY = new Intl.DateTimeFormat('en-GB', { weekday: 'short', timeZone: 'UTC' });

/** The top of the scale: a round number with a whole half. */
function scaleTop(most: number): number {
  const step = Math.max(2, 10 ** Math.floor(Math.log10(Math.max(1, most / 2))));
  return Math.max(2, Math.ceil(most / step) * step);
}

const heightOf = (value: number, top: number): number => Math.round((value / top) * HEIGHT * 10) / 10;

interface PlotProps {
  /** What a screen reader says in its place. */
  summary: string;
  top: number;
  width: number;
  along: Child[];
}

function Plot({ summary, top, width, along, children }: PropsWithChildren<PlotProps>) {
  return (
    <figure class="plot">
      <div class="up" aria-hidden="true">
        {[top, top / 2, 0].map((value) => (
          <span>{value.toLocaleString('en')}</span>
        ))}
      </div>
      <svg viewBox={`0 0 ${width} ${HEIGHT}`} preserveAspectRatio="none" role="img" aria-label={summary}>
        <path class="grid" d={[0, HEIGHT / 2, HEIGHT].map((y) => `M0 ${y}H${width}`).join('')} />
        {children}
      </svg>
      <div class="along" aria-hidden="true">
        {along}
      </div>
    </figure>
  );
}

export function BansByWeek({ weeks }: { weeks: Overview['bansByWeek'] }) {
  const counts = weeks.map(({ bans }) => bans);
  if (!counts.some(Boolean))
    return <Empty title="No bans in these weeks">Those from imports and feeds are not counted here.</Empty>;
  const top = scaleTop(Math.max(...counts));
  const labels = weeks.filter((_, index) => index % 4 === 0).map(({ from }) => DAY_AND_MONTH.format(from));
  return (
    <Plot
      summary={`Bans in each of the last ${weeks.length} weeks, oldest first: ${counts.join(', ')}.`}
      top={top}
      width={weeks.length * 10}
      along={[...labels, 'now'].map((label) => <span>{label}</span>)}
    >
      {weeks.map(({ from, bans }, index) => (
        <rect x={index * 10 + 2} width="6" y={HEIGHT - heightOf(bans, top)} height={heightOf(bans, top)}>
          <title>{`${plural(bans, 'ban')} in the week from ${DAY_AND_MONTH.format(from)}`}</title>
        </rect>
      ))}
    </Plot>
  );
}

/** An hour that was not counted is a gap in the line, and not a zero. */
function unbrokenRuns(hours: OnlineSample[], top: number): [x: number, y: number][][] {
  const runs: [number, number][][] = [[]];
  for (const [x, { players }] of hours.entries()) {
    if (players === null) runs.push([]);
    else runs.at(-1)?.push([x, Math.round(HEIGHT - heightOf(players, top))]);
  }
  return runs.filter((run) => run.length > 0);
}

export function PlayersOnline({ hours }: { hours: OnlineSample[] }) {
  const most = Math.max(...hours.map(({ players }) => players ?? 0));
  const top = scaleTop(most);
  const runs = unbrokenRuns(hours, top);
  if (runs.length === 0)
    return (
      <Empty title="Nothing counted yet">
        Players are counted every five minutes, on each server that is connected.
      </Empty>
    );
  const points = (run: number[][]): string => run.map((point) => point.join(' ')).join('L');
  const area = (run: number[][]): string => `M${run[0]?.[0]} ${HEIGHT}L${points(run)}V${HEIGHT}z`;
  const days = hours.filter((_, index) => index % 24 === 0);
  return (
    <Plot
      summary={`Players online in each hour of the last week. The most was ${most}.`}
      top={top}
      width={hours.length - 1}
      along={[
        ...days.map(({ hour }) => <span data-weekday={hour.toISOString()}>{WEEKDAY.format(hour)}</span>),
        <span>now</span>,
      ]}
    >
      <path class="area" d={runs.map(area).join('')} />
      {/* `h0` makes a lone hour a dot. */}
      <path class="line" d={runs.map((run) => `M${points(run)}h0`).join('')} />
    </Plot>
  );
}
