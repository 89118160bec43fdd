import { clamp } from '../../numerics/scalar.js';
import { byId, onResize, svg } from '../dom.js';
import { label, multiples, rangeOf, roundStep } from '../numbers.js';
import { type Pixel, strokes, translation } from '../pixels.js';

export type Pair = readonly [x: number, y: number];

export interface Series {
  /** The class that colours it. */
  kind: string;
  points: Pair[];
}

/** Where a mover is on a plot, once a share of the duration has passed. */
export interface Cursor {
  kind: string;
  at(share: number): Pair;
}

export interface Chart {
  series: Series[];
  cursors: Cursor[];
}

const MARGINS = { top: 10, right: 10, bottom: 38, title: 26 };
const PIXELS_PER_CHARACTER = 6.5;
const SPIKE_ROWS = 8;
const SPIKE_FACTOR = 5;

/** The values without a lone spike, as of an unbounded speed, beside which the rest would look flat. */
function withoutSpikes(values: number[]): number[] {
  const usual = values.map(Math.abs).sort((a, b) => b - a)[SPIKE_ROWS];
  return usual > 0 ? values.filter((value) => Math.abs(value) <= SPIKE_FACTOR * usual) : values;
}

/** The values that an axis spans, never none, and its ticks. */
function axisOf(values: number[], mostTicks: number): { shareOf(value: number): number; ticks: number[] } {
  const [least, most] = rangeOf(values);
  const span = most - least || Math.abs(least) || 1;
  return {
    shareOf: (value) => (value - least) / span,
    ticks: multiples(least, least + span, roundStep(span / Math.max(mostTicks, 2))),
  };
}

/** A line plot with labelled axes, which fills the element with the given id. */
export class Plot {
  private readonly lines = svg('g');
  private readonly dots = svg('g');
  private chart?: Chart;
  private size: Pixel = [0, 0];
  private share = 0;
  private pixelOf = (pair: Pair): Pixel => pair;

  constructor(
    id: string,
    private readonly xTitle: string,
    private readonly yTitle: string,
  ) {
    const frame = byId(id);
    frame.append(svg('svg', { role: 'img', 'aria-label': `${yTitle} over ${xTitle}` }, this.lines, this.dots));
    onResize(frame, (width, height) => {
      if (width === 0) return;
      this.size = [width, height];
      this.show(this.chart);
    });
  }

  show(chart: Chart | undefined): void {
    this.chart = chart;
    this.lines.replaceChildren(...this.draw(chart?.series ?? []));
    this.showMoment(this.share);
  }

  showMoment(share: number): void {
    this.share = share;
    const dots = this.chart?.cursors.map(({ kind, at }) =>
      svg('circle', { class: `cursor ${kind}`, r: 4.5, transform: translation(this.pixelOf(at(share))) }),
    );
    this.dots.replaceChildren(...(dots ?? []));
  }

  private draw(series: Series[]): SVGElement[] {
    const [width, height] = this.size;
    const { top } = MARGINS;
    const [right, bottom] = [width - MARGINS.right, height - MARGINS.bottom];
    const valuesOn = (axis: number): number[] => series.flatMap(({ points }) => points.map((pair) => pair[axis]));
    const y = axisOf(withoutSpikes(valuesOn(1)), (bottom - top) / 19);
    const longest = Math.max(1, ...y.ticks.map((tick) => label(tick, 15).length));
    const left = MARGINS.title + clamp(longest, 2, 14) * PIXELS_PER_CHARACTER;
    const x = axisOf(valuesOn(0), (right - left) / 40);
    const across = (value: number): number => left + (right - left) * x.shareOf(value);
    const upwards = (value: number): number => bottom + (top - bottom) * y.shareOf(value);
    // A spike runs a little way off the axis.
    this.pixelOf = (pair) => [across(pair[0]), clamp(upwards(pair[1]), 0, bottom + top)];

    const rules = [
      ...x.ticks.map((tick) => `M${across(tick)} ${top}V${bottom}`),
      ...y.ticks.map((tick) => `M${left} ${upwards(tick)}H${right}`),
    ];
    return [
      svg('path', { class: 'grid', d: rules.join('') }),
      svg('path', { class: 'frame', d: `M${left} ${top}V${bottom}H${right}` }),
      ...x.ticks.map((tick) => svg('text', { class: 'x-tick', x: across(tick), y: bottom + 15 }, label(tick, 15))),
      ...y.ticks.map((tick) => svg('text', { class: 'y-tick', x: left - 6, y: upwards(tick) + 4 }, label(tick, 15))),
      svg('text', { class: 'title', x: (left + right) / 2, y: height - 6 }, this.xTitle),
      svg('text', { class: 'title', transform: `${translation([13, (top + bottom) / 2])} rotate(-90)` }, this.yTitle),
      ...series.map(({ kind, points }) =>
        svg('path', { class: `series ${kind}`, d: strokes([points.map(this.pixelOf)]) }),
      ),
    ];
  }
}
