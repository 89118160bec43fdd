import fc from 'fast-check';
import { expect, test } from 'vitest';
import { atLeast, atMost } from '../../src/base/advice.js';

test('advice is rounded to the safe side', () => {
  expect([atMost(Math.sqrt(60)), atLeast(Math.sqrt(60)), atMost(0.99999999), atLeast(12)]).toEqual([
    '7.74596',
    '7.74597',
    '0.999999',
    '12',
  ]);
  fc.assert(
    fc.property(
      fc.double({ min: -1e300, max: 1e300, noNaN: true }),
      fc.integer({ min: 1, max: 9 }),
      (value, digits) => {
        fc.pre(Math.abs(value) > 1e-300);
        const [low, high] = [atMost, atLeast].map((advise) => Number(advise(value, digits)));
        expect([low <= value, value <= high]).toEqual([true, true]);
        expect(high - low).toBeLessThanOrEqual(1.001 * 10 ** (1 - digits) * Math.abs(value));
      },
    ),
  );
});
