// The parsers of XML, YAML and CSV. Each is loaded when a file first needs it, and without waiting, as `extract` is
// a plain function.

import { createRequire } from 'node:module';

const load = createRequire(import.meta.url);

export const xmlLibrary = (): typeof import('sax') => load('sax');
export const yamlLibrary = (): typeof import('js-yaml') => load('js-yaml');
export const csvLibrary = (): typeof import('csv-parse/sync') => load('csv-parse/sync');
