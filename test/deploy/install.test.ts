import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { readProjectFile, root } from '../support/examples.js';
import { compileIn, runIn, scratchFolder } from '../support/folders.js';
import { freshJob, spawnService } from '../support/service.js';

const PROGRAM = `
import { bake, type Curve, Problem, sample } from 'motion-tables';
import { BakePlayer } from 'motion-tables/player';

const curve: Curve = { type: 'polyline', points: [[0, 0], [3, 4]] };
const rows: Float64Array | undefined = sample({ curve, at: { count: 3 } }).distance;
const player = new BakePlayer(bake({ curve, timing: { type: 'constant', duration: 2 } }));
try {
  // @ts-expect-error The types know a curve's fields.
  sample({ curve: { type: 'polyline', pionts: [] }, at: { count: 2 } });
} catch (error) {
  console.log(JSON.stringify([rows?.[1], player.positionAt(1, [0, 0]), error instanceof Problem && error.pointer]));
}
`;

const sources = {
  async 'npm pack'(folder) {
    await runIn(root, 'npm', 'pack', '--ignore-scripts', '--pack-destination', folder);
    return join(folder, readdirSync(folder)[0]);
  },
  async 'a git URL'(folder) {
    const isSource = (path) => !/^(node_modules|dist|\.git)$/.test(path.slice(root.length));
    cpSync(root, folder, { recursive: true, filter: isSource });
    await runIn(folder, 'git', 'init');
    await runIn(folder, 'git', 'add', '.');
    await runIn(folder, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Snapshot');
    return `git+${pathToFileURL(folder)}`;
  },
};

test.each(Object.keys(sources))(
  'installed from %s, the command, the library and the player work, with their types',
  { timeout: 600_000 },
  async (source) => {
    const project = scratchFolder();
    writeFileSync(join(project, 'package.json'), '{"type": "module"}');
    await runIn(
      project,
      'npm',
      'install',
      '--prefer-offline',
      '--no-audit',
      '--no-fund',
      await sources[source](scratchFolder()),
    );

    writeFileSync(join(project, 'program.ts'), PROGRAM);
    await compileIn(project, 'program.ts');
    expect(JSON.parse(await runIn(project, process.execPath, 'program.js'))).toEqual([2.5, [1.5, 2], '/curve/pionts']);

    const service = await spawnService(
      {},
      { command: [join(project, 'node_modules/.bin/motion-tables'), 'serve'], cwd: project },
    );
    expect((await service.post('sample', freshJob())).status).toBe(200);
    for (const path of ['/', '/docs', '/openapi.json']) expect((await service.get(path)).status).toBe(200);
  },
);

test('the lock file names no registry', () => {
  expect(readProjectFile('package-lock.json')).not.toMatch(/"resolved"/);
});
