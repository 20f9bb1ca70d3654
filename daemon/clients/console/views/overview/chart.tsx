import type { TargetedPointerEvent, VNode } from 'preact';
import { useState } from 'preact/hooks';

const COLORS = 6;
/** So that the first readings of a new host do not span the whole width. */
const MIN_STEPS = 10;
const DAY = 86_400;

interface Series {
  readonly name?: string;
  /** One for each time, where there is one. */
  readonly values: readonly (number | undefined)[];
}

interface ChartProps {
  readonly title: string;
  readonly times: readonly number[];
  readonly step: number;
  readonly top: number;
  readonly format: (value: number) => string;
  readonly series: readonly Series[];
}

type Spot = readonly [x: number, y: number];

/** Unbroken stretches of readings: a line is not drawn across a time when the daemon was down. */
function stretchesOf(
  { values }: Series,
  { times, step, top }: ChartProps,
  xOf: (time: number) => number,
): Spot[][] {
  const stretches: Spot[][] = [];
  let last = -Infinity;
  for (const [index, time] of times.entries()) {
    const value = values[index];
    if (value === undefined) continue;
    if (time - last > 2 * step) stretches.push([]);
    stretches.at(-1)?.push([xOf(time), 100 - (100 * value) / top]);
    last = time;
  }
  return stretches;
}

function Trace({
  stretches,
  color,
  isFilled,
}: {
  stretches: Spot[][];
  color: string;
  isFilled: boolean;
}): VNode {
  const line = (spots: Spot[]): string =>
    `M${spots.map(([x, y]) => `${x.toFixed(2)} ${y.toFixed(2)}`).join('L')}`;
  const area = (spots: Spot[]): string => `${line(spots)}V100H${spots[0]?.[0]}Z`;
  const lone = stretches.filter((spots) => spots.length === 1);
  return (
    <g class={color}>
      {isFilled && <path class="area" d={stretches.map(area).join('')} />}
      <path class="line" d={stretches.map(line).join('')} />
      <path class="line dots" d={lone.map((spots) => `${line(spots)}h0`).join('')} />
    </g>
  );
}

function timeLabel(time: number, span: number): string {
  const clock = { hour: 'numeric', minute: '2-digit' } as const;
  const day = { month: 'short', day: 'numeric' } as const;
  const parts =
    span > 90 * DAY ? { ...day, year: 'numeric' as const } : span > DAY / 2 ? { ...day, ...clock } : clock;
  return new Date(time * 1000).toLocaleString(undefined, parts);
}

/** Lines over time. The pointer or the arrow keys pick the reading that the caption shows. */
export function Chart(props: ChartProps): VNode {
  const { title, times, step, top, format, series } = props;
  const [picked, setPicked] = useState<number | undefined>(undefined);
  const lastIndex = times.length - 1;
  const index = Math.min(picked ?? lastIndex, lastIndex);
  const end = times[lastIndex] ?? 0;
  const span = Math.max(end - (times[0] ?? 0), MIN_STEPS * step);
  const xOf = (time: number): number => 100 - (100 * (end - time)) / span;
  const time = times[index] ?? end;
  const readings = series.map(({ name, values: { [index]: value } }) =>
    [name, value === undefined ? '–' : format(value)].filter(Boolean).join(' '),
  );
  const colorOf = (position: number): string => `color-${position % COLORS}`;

  const point = ({ clientX, currentTarget }: TargetedPointerEvent<HTMLElement>): void => {
    const { left, width } = currentTarget.getBoundingClientRect();
    const distances = times.map((each) => Math.abs(xOf(each) - (100 * (clientX - left)) / width));
    setPicked(distances.indexOf(Math.min(...distances)));
  };
  const move = (event: KeyboardEvent): void => {
    const to = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: lastIndex }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    setPicked(Math.max(0, to));
  };
  return (
    <figure class="chart">
      <figcaption>
        <strong>{title}</strong>
        {readings.map((reading, position) => (
          <span class={series[position]?.name && `key ${colorOf(position)}`}>{reading}</span>
        ))}
      </figcaption>
      <div class="scale" aria-hidden="true">
        {[top, top / 2, 0].map((value) => (
          <span>{format(value)}</span>
        ))}
      </div>
      <div
        class="plot"
        role="slider"
        tabIndex={0}
        aria-label={`${title} over time`}
        aria-valuemax={lastIndex}
        aria-valuenow={index}
        aria-valuetext={`${timeLabel(time, span)}: ${readings.join(', ')}`}
        onPointerMove={point}
        onPointerLeave={() => setPicked(undefined)}
        onBlur={() => setPicked(undefined)}
        onKeyDown={move}
      >
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
          <path class="rule" d="M0 0H100M0 50H100M0 100H100" />
          {series.map((each, position) => (
            <Trace
              stretches={stretchesOf(each, props, xOf)}
              color={colorOf(position)}
              isFilled={series.length === 1}
            />
          ))}
          {picked !== undefined && <path class="cursor" d={`M${xOf(time)} 0V100`} />}
        </svg>
      </div>
      <div class="period" aria-hidden="true">
        {picked === undefined ? (
          [end - span, end].map((each) => <span>{timeLabel(each, span)}</span>)
        ) : (
          <strong>{timeLabel(time, span)}</strong>
        )}
      </div>
    </figure>
  );
}
