import { CatmullRomCurve3, CubicBezierCurve3, CurvePath, Vector3 } from 'three';
import { evenPositions, spacingError } from '../accuracy.mjs';
import {
  figure,
  median,
  printTable,
  race,
  randomPoints,
  ratios,
  seededRandom,
  spread,
  times,
  verdict,
} from '../harness.mjs';

const vectors = (points) => points.map(([x, y, z]) => new Vector3(x, y, z));

function chainOf(points) {
  const path = new CurvePath();
  for (let i = 0; i + 3 < points.length; i += 3) path.add(new CubicBezierCurve3(...vectors(points.slice(i, i + 4))));
  return path;
}

const WORK = [
  ['One cubic Bézier', 4, { type: 'bezier' }, (points) => new CubicBezierCurve3(...vectors(points)), 1],
  ['A chain of 16 cubics', 49, { type: 'bezier', degree: 3 }, chainOf, 2],
  ['Catmull-Rom through 20 points', 20, { type: 'catmullRom' }, (points) => new CatmullRomCurve3(vectors(points)), 2],
];

const rows = WORK.map(([name, size, kind, build, floor]) => {
  const random = seededRandom(size);
  const curves = times(300, () => ({ ...kind, points: randomPoints(random, size) }));
  const theirs = ({ points }) => build(points).getSpacedPoints(999);
  const { ours, three } = race({ ours: (curve) => evenPositions(curve), three: theirs }, curves);
  const errorOf = (run) => figure(median(curves.slice(0, 21).map((curve) => spacingError(curve, run(curve), 3))));
  const gain = ratios(three, ours);
  const theirError = errorOf((curve) => theirs(curve).flatMap((point) => point.toArray()));
  return [
    name,
    spread(ours, ' µs'),
    errorOf(evenPositions),
    spread(three, ' µs'),
    theirError,
    spread(gain, '×'),
    verdict(gain, floor),
    verdict(gain, 4),
  ];
});

printTable(
  '1,000 even points on a new curve, against three.js',
  ['Work', 'Ours', 'Error', 'three.js', 'Error', 'Speed', 'Floor', 'Goal'],
  rows,
);
