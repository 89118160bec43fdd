import { type Adopted, adoptText } from './adopt.js';
import type { Draft } from './pointer.js';

// The request travels in the fragment, which browsers do not send, so that it reaches no log.
const PREFIX = '#request=';

/** Not every browser opens a longer address. */
const MOST_CHARACTERS = 1_000_000;

/** `undefined` if the request is too large for a link. */
export function linkTo(request: Draft): string | undefined {
  const bytes = new TextEncoder().encode(JSON.stringify(request));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  const fragment = base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  return fragment.length > MOST_CHARACTERS ? undefined : location.origin + location.pathname + PREFIX + fragment;
}

export const isLinked = (): boolean => location.hash.startsWith(PREFIX);

/** The request in the page's address; `undefined` if that is damaged. */
export function linkedRequest(): Adopted | undefined {
  try {
    const characters = atob(location.hash.slice(PREFIX.length).replaceAll('-', '+').replaceAll('_', '/'));
    return adoptText(new TextDecoder().decode(Uint8Array.from(characters, (character) => character.charCodeAt(0))));
  } catch {
    return undefined;
  }
}
