import { describe } from 'vitest';
import { useBrowser } from './support/browser.js';

// One file, because starting the browser and the service costs more than most topics do.
useBrowser();

describe('the curve', async () => void (await import('./topics/curves.js')));
describe('the motion', async () => void (await import('./topics/motion.js')));
describe('the timing form', async () => void (await import('./topics/form.js')));
describe('files', async () => void (await import('./topics/files.js')));
describe('the bake', async () => void (await import('./topics/bake.js')));
describe('errors and slow replies', async () => void (await import('./topics/trouble.js')));
describe('the page', async () => void (await import('./topics/page.js')));
