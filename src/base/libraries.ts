// Libraries that only a refusal or one kind of file needs. Each is loaded at its first use, which keeps a job quick to
// start, and without waiting, as the jobs are plain functions.

import { createRequire } from 'node:module';

const load = createRequire(import.meta.url);

export const xmlLibrary = (): typeof import('sax') => load('sax');
export const yamlLibrary = (): typeof import('js-yaml') => load('js-yaml');
export const csvLibrary = (): typeof import('csv-parse/sync') => load('csv-parse/sync');
export const jsonLibrary = (): typeof import('jsonc-parser') => load('jsonc-parser');
export const spellingLibrary = (): typeof import('fastest-levenshtein') => load('fastest-levenshtein');
