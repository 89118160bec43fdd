// Runs a Godot project, headless, on the engine's web export template in Chromium.
import { once } from 'node:events';
import { createReadStream, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { findProgram, PLAYERS } from './runtimes.mjs';

/** Where .ci/install-players puts the template. */
const TEMPLATE = fileURLToPath(new URL('../../../.cache/godot/', import.meta.url));
const SERVED = { '/index.js': 'text/javascript', '/index.wasm': 'application/wasm' };
const browserPath = process.env.CHROMIUM ?? findProgram('chromium', 'chromium-browser');

export const hasGodot = browserPath !== undefined && existsSync(`${TEMPLATE}index.wasm`);

/** @typedef {Record<string, string | Uint8Array>} Files */

/** @type {(folder: string) => Files} */
export const filesIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((name) => !name.startsWith('.') && statSync(join(folder, name)).isFile())
      .map((name) => [name, readFileSync(join(folder, name))]),
  );

/** The list of named scripts, which the editor would keep. @type {(files: Files) => string} */
function classCache(files) {
  const classes = Object.entries(files).flatMap(([path, content]) => {
    const [, name, base] = (path.endsWith('.gd') && /^class_name (\w+)\nextends (\w+)/m.exec(content)) || [];
    const fields = `"icon": "", "is_abstract": false, "is_tool": false, "language": &"GDScript"`;
    return name ? [`{"base": &"${base}", "class": &"${name}", ${fields}, "path": "res://${path}"}`] : [];
  });
  return `list=[${classes.join(', ')}]\n`;
}

/** @type {(files: [path: string, base64: string][]) => Promise<{lines: string[], errors: string[]}>} */
async function runInPage(files) {
  const [lines, errors] = [[], []];
  const { promise: exited, resolve: onExit } = Promise.withResolvers();
  const engine = new globalThis.Engine({
    executable: 'index',
    // A fixed rate makes a run the same on any machine.
    args: ['--headless', '--fixed-fps', '20'],
    onPrint: (line) => lines.push(line),
    onPrintError(line) {
      errors.push(line);
      // A script that does not compile would never quit.
      if (/Parse Error|Compile Error/.test(line)) setTimeout(onExit, 500);
    },
    onExit,
  });
  await engine.init('index');
  for (const [path, base64] of files)
    await engine.preloadFile(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)).buffer, path);
  // A crash of the engine is reported with what it printed before.
  const crashed = (error) => onExit(errors.push(String(error)));
  addEventListener('error', ({ message }) => crashed(message));
  setTimeout(crashed, 100_000, 'The script did not quit.');
  await engine.start().catch(crashed);
  await exited;
  return { lines, errors };
}

export async function startGodot() {
  const server = createServer(({ url }, reply) => {
    reply.setHeader('content-type', SERVED[url] ?? 'text/html');
    if (SERVED[url]) createReadStream(TEMPLATE + url).pipe(reply);
    else reply.end('<canvas></canvas><script src="index.js"></script>');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const args = ['--disable-gpu', '--disable-background-networking', '--disable-component-update'];
  const browser = await chromium.launch({ executablePath: browserPath, args });

  return {
    /**
     * Runs a script for a Node in players/godot, with these files added, until it quits. Gives the errors, and the
     * lines that it printed as JSON, parsed.
     * @type {(script: string, extra?: Files) => Promise<{results: any[], errors: string[]}>}
     */
    async run(script, extra = {}) {
      const files = {
        ...filesIn(`${PLAYERS}godot`),
        'main.gd': readFileSync(script),
        'main.tscn': `[gd_scene format=3]
[ext_resource type="Script" path="res://main.gd" id="1"]
[node name="Main" type="Node"]
script = ExtResource("1")
`,
        'override.cfg': '[application]\nrun/main_scene="res://main.tscn"\n',
        ...extra,
      };
      files['.godot/global_script_class_cache.cfg'] = classCache(files);
      const page = await browser.newPage();
      await page.goto(`http://127.0.0.1:${server.address().port}/`);
      const { lines, errors } = await page.evaluate(
        runInPage,
        Object.entries(files).map(([path, content]) => [path, Buffer.from(content).toString('base64')]),
      );
      await page.close();
      return { results: lines.filter((line) => /^[[{]/.test(line)).map((line) => JSON.parse(line)), errors };
    },
    async stop() {
      await browser.close();
      server.close();
    },
  };
}
