import { satisfies } from 'semver';
import { expect, test } from 'vitest';
import { readProjectFile } from './support/examples.js';

const lockFile = readProjectFile('package-lock.json');

test('the lock file names no registry', () => {
  expect(lockFile).not.toMatch(/"resolved"/);
});

test('every dependency runs on the oldest Node that the package does', () => {
  const { packages } = JSON.parse(lockFile);
  const oldest = `${packages[''].engines.node.replace('>=', '')}.0`;
  const unfit = Object.keys(packages).filter((name) => !satisfies(oldest, packages[name].engines?.node ?? '*'));
  expect(unfit).toEqual([]);
});
