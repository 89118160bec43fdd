import { expect, test } from 'vitest';
import { open } from '../support/browser.js';
import { apart } from '../support/playground.js';

/** A straight line from 0 to 1 on which x = u², so that every place is known in closed form. */
const SQUARE = {
  type: 'bezier',
  points: [
    [0, 0],
    [0, 0],
    [1, 0],
  ],
};

async function openSquare() {
  const ui = await open();
  await ui.paste({ curve: SQUARE, timing: { type: 'constant', duration: 2 } });
  const [[start], [end]] = [await ui.handle('/curve/points/0'), await ui.handle('/curve/points/2')];
  return { ui, xOf: ([pixel]) => (pixel - start) / (end - start) };
}

test('one marker goes by the raw parameter and one by the timing', async () => {
  const { ui, xOf } = await openSquare();
  for (const share of [0, 0.3, 0.5, 1]) {
    await ui.fill('#scrub', String(share));
    expect(xOf(await ui.place('.marker.by-parameter'))).toBeCloseTo(share ** 2, 2);
    expect(xOf(await ui.place('.marker.by-timing'))).toBeCloseTo(share, 2);
    expect(await ui.text('#clock')).toBe(`${(2 * share).toFixed(2)} / 2.00 s`);
  }
});

test('ticks stand at even parameter and at even distance', async () => {
  const { ui, xOf } = await openSquare();
  for (const [kind, power] of [
    ['by-parameter', 2],
    ['by-timing', 1],
  ]) {
    const ticks = await ui.strokes(`.ticks.${kind}`);
    expect(ticks).toHaveLength(41);
    for (const [i, [foot]] of ticks.entries()) expect(xOf(foot)).toBeCloseTo((i / 40) ** power, 2);
  }
});

test('the page plays by itself, and pauses, and scrubbing pauses it', async () => {
  const ui = await open({ reducedMotion: 'no-preference' });
  const moves = async () => {
    const before = String(await ui.place('.marker.by-timing'));
    await expect.poll(async () => String(await ui.place('.marker.by-timing')), { timeout: 30_000 }).not.toBe(before);
  };
  await moves();
  await ui.click('#play');
  const paused = await ui.place('.marker.by-timing');
  await ui.page.evaluate(async () => {
    for (let frame = 0; frame < 5; frame++) await new Promise(requestAnimationFrame);
  });
  expect(await ui.place('.marker.by-timing')).toEqual(paused);
  await ui.click('#play');
  await moves();
  await ui.fill('#scrub', '0.5');
  expect(await ui.text('#play')).toBe('Play');
});

test('with reduced motion the page starts paused, with the markers apart', async () => {
  const ui = await open();
  expect(await ui.text('#play')).toBe('Play');
  expect(apart(await ui.place('.marker.by-timing'), await ui.place('.marker.by-parameter'))).toBeGreaterThan(20);
});

test('the marker points along the curve, and its axes show the roll', async () => {
  const ui = await open();
  await ui.paste({
    type: 'polyline',
    points: [
      [0, 0],
      [1, 0],
      [1, 1],
    ],
  });
  for (const [share, degrees] of [
    ['0.2', 0],
    ['0.8', -90],
  ]) {
    await ui.fill('#scrub', share);
    expect((await ui.place('.marker.by-timing'))[2]).toBeCloseTo(degrees, 0);
  }
  const orientation = { roll: [0, 1].map((fraction) => ({ fraction, angle: fraction * Math.PI })) };
  await ui.paste({
    curve: {
      type: 'polyline',
      points: [
        [0, 0, 0],
        [1, 0, 0],
      ],
    },
    orientation,
  });
  for (const [share, sign] of [
    ['0', -1],
    ['1', 1],
  ]) {
    await ui.fill('#scrub', share);
    const [[foot, tip]] = await ui.strokes('.drawn:has(.marker) .axis.y path');
    expect(sign * (tip[1] - foot[1])).toBeGreaterThan(30);
  }
});

test('the plots have labelled axes, and their lines and cursors read true against the ticks', async () => {
  const { ui } = await openSquare();
  await ui.fill('#scrub', '0.25');
  for (const [plot, titles, line, byTiming, byParameter] of [
    ['#speed-plot', ['time (s)', 'speed (units/s)'], 'by-timing', [0.5, 0.5], [0.5, 0.25]],
    ['#distance-plot', ['time (s)', 'distance (units)'], 'by-timing', [0.5, 0.25], [0.5, 0.0625]],
    ['#parameter-plot', ['distance (units)', 'parameter'], 'of-curve', [0.25, 0.5], [0.0625, 0.25]],
  ]) {
    expect(await ui.texts(`${plot} .title`)).toEqual(titles);
    const pixelOf = async (value, axis) => {
      const [[v0, p0], [v1, p1]] = await ui.page
        .locator(`${plot} .${axis}-tick`)
        .evaluateAll(
          (ticks, name) => ticks.map((tick) => [Number(tick.textContent), Number(tick.getAttribute(name))]),
          axis,
        );
      const baseline = axis === 'y' ? 4 : 0;
      return p0 - baseline + ((value - v0) * (p1 - p0)) / (v1 - v0);
    };
    for (const [kind, [x, y]] of [
      ['by-timing', byTiming],
      ['by-parameter', byParameter],
    ]) {
      const cursor = await ui.place(`${plot} .cursor.${kind}`);
      expect(apart(cursor, [await pixelOf(x, 'x'), await pixelOf(y, 'y')])).toBeLessThan(1);
    }
    const [[pixels], cursor] = [
      await ui.strokes(`${plot} .series.${line}`),
      await ui.place(`${plot} .cursor.by-timing`),
    ];
    expect(Math.min(...pixels.map((pixel) => apart(pixel, cursor)))).toBeLessThan(1.5);
  }
});

test('each of the eleven timings can be chosen, and edited in its form', async () => {
  const ui = await open();
  const edits = {
    constant: ['duration', '5', 5],
    polynomial: ['coefficients', '1, 0, 2', [1, 0, 2]],
    keys: ['keys/1/speed', '9', 9],
    sine: ['duration', '2', 2],
    trapezoid: ['rampUp', '1.2', 1.2],
    easing: ['easing', 'cubic-bezier(.1, .7, .2, 1)', [0.1, 0.7, 0.2, 1]],
    expression: ['speed', '1 + t', '1 + t'],
    sequence: ['legs/0/to/fraction', '0.2', 0.2],
    waypoints: ['waypoints/1/speed', '10', 10],
    speedByDistance: ['keys/0/speed', '70', 70],
    limits: ['maxSpeed', '20', 20],
  };
  expect(await ui.texts('[name="/timing/type"] option')).toEqual(Object.keys(edits));
  const plots = () => ui.page.innerHTML('#plots');
  for (const [type, [path, text, value]] of Object.entries(edits)) {
    await ui.choose('[name="/timing/type"]', type);
    expect(await ui.texts('.notice')).toEqual([]);
    const before = await plots();
    await ui.fill(`[name="/timing/${path}"]`, text);
    const { timing } = await ui.request();
    expect([timing.type, path.split('/').reduce((parent, key) => parent[key], timing)]).toEqual([type, value]);
    expect((await plots()) === before).toBe(false);
    await ui.expectInStep();
  }
});

test('a row can be added to each list of a timing without breaking it, and removed again', async () => {
  const ui = await open();
  const lists = { keys: 'keys', sequence: 'legs', waypoints: 'waypoints', speedByDistance: 'keys', limits: 'zones' };
  for (const [type, list] of Object.entries(lists)) {
    await ui.choose('[name="/timing/type"]', type);
    const count = async () => (await ui.request()).timing[list]?.length ?? 0;
    const before = await count();
    await ui.click(`[name="/timing/${list} add"]`);
    expect([await count(), await ui.texts('.notice')]).toEqual([before + 1, []]);
    await ui.click(`[name="/timing/${list}/${before} remove"]`);
    expect(await count()).toBe(before);
  }
});

test('a speed replaces the duration of a constant timing, and a place keeps its spot when its kind changes', async () => {
  const { ui } = await openSquare();
  await ui.fill('[name="/timing/speed"]', '3');
  expect((await ui.request()).timing).toEqual({ type: 'constant', speed: 3 });
  expect(await ui.page.inputValue('[name="/timing/duration"]')).toBe('');
  await ui.choose('[name="/timing/type"]', 'sequence');
  await ui.choose('[name="/timing/legs/0/to place"]', 'to parameter');
  expect((await ui.request()).timing.legs[0].to).toEqual({ parameter: expect.closeTo(Math.SQRT1_2, 4) });
});
