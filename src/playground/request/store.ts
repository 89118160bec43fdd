import type { Notice } from '../notice.js';
import type { World } from '../worlds.js';
import { type Adopted, adoptText } from './adopt.js';
import { type Draft, write } from './pointer.js';
import { print } from './print.js';

/** Where a change came from. `load` replaces the whole request. */
export type Origin = 'load' | 'editor' | 'picture' | 'form' | 'view';

/** New values by pointer. `undefined` removes one. */
export type Changes = Record<string, unknown>;

/** The bake request that every part of the page shows and edits. */
export class Store {
  /** Replaced by each change, never altered. While the text is unreadable, the last request that was not. */
  request: Draft = {};
  text = '';
  isReadable = true;
  notes: Notice[] = [];
  origin: Origin = 'load';
  /** How the request's axes are to be shown, if its source or the user has said. */
  world?: World;
  private readonly listeners: ((origin: Origin) => void)[] = [];

  subscribe(listener: (origin: Origin) => void): void {
    this.listeners.push(listener);
  }

  load(adopted: Adopted): void {
    this.world = adopted.world;
    this.commit('load', print(adopted.request), adopted);
  }

  /** Keeps the text as it is, so that nothing moves under the caret. */
  type(text: string): void {
    this.commit('editor', text, adoptText(text));
  }

  edit(origin: Origin, changes: Changes, notes: Notice[] = []): void {
    const request = structuredClone(this.request);
    for (const [pointer, value] of Object.entries(changes)) write(request, pointer, value);
    this.commit(origin, print(request), { request, notes });
  }

  viewIn(world: World): void {
    this.world = world;
    this.commit('view', this.text, this.isReadable ? this : undefined);
  }

  private commit(origin: Origin, text: string, adopted: Adopted | undefined): void {
    this.origin = origin;
    this.text = text;
    this.isReadable = adopted !== undefined;
    this.request = adopted?.request ?? this.request;
    this.notes = adopted?.notes ?? [];
    for (const listener of this.listeners) listener(origin);
  }
}
