import { cubicChain } from '../cubic-chain.js';
import type { Family } from '../family.js';
import { readPoints } from '../points.js';

export const polyline: Family<'polyline'> = ({ points, closed = false }, reading) =>
  cubicChain(readPoints(points, reading), closed, [], (leg) => ({ leaving: leg, arriving: leg }));
