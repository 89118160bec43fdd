import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { usableCores } from '../../src/server/cores.js';
import { scratchFolder } from '../support/folders.js';

const V1 = '5:cpuset:/other\n4:cpu,cpuacct:/docker/abc\n0::/\n';
const quotaV1 = (quota) => ({
  'cpu,cpuacct/cpu.cfs_quota_us': `${quota}\n`,
  'cpu,cpuacct/cpu.cfs_period_us': '100000\n',
});

test.each([
  ['no control groups', '', {}, 64],
  ['no quota', '0::/\n', { 'cpu.max': 'max 100000\n' }, 64],
  ['docker --cpus 2', '0::/\n', { 'cpu.max': '200000 100000\n' }, 2],
  ['a part of a core', '0::/\n', { 'cpu.max': '25000 100000\n' }, 1],
  ['more than there are', '0::/\n', { 'cpu.max': '9900000 100000\n' }, 64],
  ['a quota on a parent', '0::/pod/app\n', { 'pod/cpu.max': '150000 50000\n', 'pod/app/cpu.max': 'max 100000\n' }, 3],
  ['cgroup v1', V1, quotaV1(400_000), 4],
  ['cgroup v1 and no quota', V1, quotaV1(-1), 64],
])('of 64 cores, with %s', (_, groups, files, expected) => {
  const root = scratchFolder();
  const entries = Object.entries(files).map(([name, text]) => [`sys/fs/cgroup/${name}`, text]);
  for (const [name, text] of [['proc/self/cgroup', groups], ...entries]) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  expect(usableCores(64, root)).toBe(expected);
});
