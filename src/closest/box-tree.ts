import { MAX_DIMENSION, norm } from '../numerics/vector.js';

const LEAF_SIZE = 4;
/** Below this depth items are split by count, not by place, which bounds the depth. */
const DEEPEST_SPATIAL_SPLIT = 48;

const gap = new Float64Array(MAX_DIMENSION);

/** What a search looks for. */
export interface NearestSearch {
  readonly point: Float64Array;
  /** Boxes further away than this are skipped. It shrinks as `visit` finds things. */
  readonly reach: number;
  /** Items outside this range are skipped too. */
  readonly firstItem: number;
  readonly lastItem: number;
  visit(item: number): void;
}

/** A bounding-volume hierarchy over axis-aligned boxes. A box is its low corner, then its high one. */
export class BoxTree {
  private readonly items: Uint32Array;
  private readonly boxes: number[] = [];
  /** For each node: its first item, one past its last, and its second child. The first child follows it directly. */
  private readonly nodes: number[] = [];
  /** For each node: the least and the greatest of its items. */
  private readonly spans: number[] = [];

  constructor(
    private readonly itemBoxes: Float64Array,
    private readonly dimension: number,
  ) {
    this.items = Uint32Array.from({ length: itemBoxes.length / (2 * dimension) }, (_, item) => item);
    this.build(0, this.items.length, 0);
  }

  /** Visits every item whose box is within reach, nearer nodes first. Returns how many nodes it opened. */
  search(search: NearestSearch, node = 0): number {
    const { nodes, items, spans } = this;
    const { firstItem, lastItem } = search;
    if (spans[2 * node] > lastItem || spans[2 * node + 1] < firstItem) return 0;
    const second = nodes[3 * node + 2];
    if (second === 0) {
      for (let i = nodes[3 * node]; i < nodes[3 * node + 1]; i++)
        if (items[i] >= firstItem && items[i] <= lastItem) search.visit(items[i]);
      return 1;
    }
    const toFirst = this.distanceTo(node + 1, search.point);
    const toSecond = this.distanceTo(second, search.point);
    const isFirstNearer = toFirst <= toSecond;
    let opened = 1;
    if (Math.min(toFirst, toSecond) <= search.reach) opened += this.search(search, isFirstNearer ? node + 1 : second);
    if (Math.max(toFirst, toSecond) <= search.reach) opened += this.search(search, isFirstNearer ? second : node + 1);
    return opened;
  }

  private distanceTo(node: number, point: Float64Array): number {
    const { boxes, dimension } = this;
    for (let axis = 0, at = 2 * dimension * node; axis < dimension; axis++, at++) {
      gap[axis] = Math.max(boxes[at] - point[axis], point[axis] - boxes[at + dimension], 0);
    }
    return norm(gap, dimension);
  }

  private build(first: number, end: number, depth: number): void {
    const { items, itemBoxes, dimension, boxes, nodes } = this;
    const centreOf = (i: number, axis: number): number =>
      itemBoxes[2 * dimension * items[i] + axis] / 2 + itemBoxes[2 * dimension * items[i] + dimension + axis] / 2;
    const highs: number[] = [];
    let [widest, widestAxis, cut] = [-1, 0, 0];
    for (let axis = 0; axis < dimension; axis++) {
      let [low, high, lowCentre, highCentre] = [Infinity, -Infinity, Infinity, -Infinity];
      for (let i = first; i < end; i++) {
        low = Math.min(low, itemBoxes[2 * dimension * items[i] + axis]);
        high = Math.max(high, itemBoxes[2 * dimension * items[i] + dimension + axis]);
        lowCentre = Math.min(lowCentre, centreOf(i, axis));
        highCentre = Math.max(highCentre, centreOf(i, axis));
      }
      boxes.push(low);
      highs.push(high);
      if (highCentre - lowCentre > widest)
        [widest, widestAxis, cut] = [highCentre - lowCentre, axis, lowCentre / 2 + highCentre / 2];
    }
    boxes.push(...highs);
    let [least, greatest] = [items[first], items[first]];
    for (let i = first; i < end; i++) {
      least = Math.min(least, items[i]);
      greatest = Math.max(greatest, items[i]);
    }
    this.spans.push(least, greatest);
    const secondChildAt = nodes.push(first, end, 0) - 1;
    if (end - first <= LEAF_SIZE) return;

    let middle = first;
    for (let i = first; i < end; i++) {
      if (centreOf(i, widestAxis) >= cut) continue;
      const item = items[i];
      items[i] = items[middle];
      items[middle++] = item;
    }
    if (middle === first || middle === end || depth > DEEPEST_SPATIAL_SPLIT) middle = (first + end) >>> 1;
    this.build(first, middle, depth + 1);
    nodes[secondChildAt] = nodes.length / 3;
    this.build(middle, end, depth + 1);
  }
}
