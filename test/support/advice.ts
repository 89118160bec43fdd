import { expect } from 'vitest';

/** The requests that a refusal advises in place of this one. */
export function remediesOf(request, { detail, pointer }) {
  const remedies = [];
  const bound = /About (\S+) can be met/.exec(detail);
  if (bound) {
    const values = { [pointer.split('/').at(-1)]: Number(bound[1]) };
    for (const [, name, value] of detail.matchAll(/with a (\w+) of ([\d.e-]+\d)/g)) values[name] = Number(value);
    const { maxAngleError, ...own } = values;
    const orientation = maxAngleError && { orientation: { ...request.orientation, maxAngleError } };
    remedies.push({ ...request, ...own, ...orientation });
  }
  if (detail.includes('"packed"')) remedies.push({ ...request, format: 'binary', precision: 'packed' });
  if (detail.includes('Without "decimals"')) remedies.push({ ...request, decimals: undefined });
  if (detail.includes('float64 holds')) remedies.push({ ...request, precision: 'float64' });
  return remedies;
}

/** Runs a job. If it is refused, the refusal must advise something, and all that it advises is run in its place. */
export async function withAdviceFollowed(request, run) {
  try {
    await run(request);
  } catch (error) {
    if (error.code !== 'bound_unreachable') throw error;
    const remedies = remediesOf(request, error);
    expect(remedies.length, error.detail).toBeGreaterThan(0);
    for (const remedy of remedies) await run(remedy);
  }
}
