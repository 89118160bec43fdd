import type { ExtractedPath } from '../../schema/jobs/extract.js';
import { svg } from '../dom.js';
import type { Sketch } from '../service/extraction.js';
import type { Camera } from './camera.js';
import { outlineOf } from './outline.js';

/** The paths of an open file that are not the chosen one. A click on one chooses it. */
export class OtherPaths {
  readonly element = svg('g', { 'aria-hidden': 'true' });
  private sketches: Sketch[] = [];

  constructor(private readonly camera: Camera) {}

  show(sketches: Sketch[], choose: (path: ExtractedPath) => void): void {
    this.sketches = sketches;
    const groups = sketches.map(({ path }) => {
      const lines = [svg('path', { class: 'reach' }), svg('path')];
      const group = svg('g', { class: 'other-path' }, svg('title', {}, path.name), ...lines);
      // The stage would take the pointer for a drag, and the click with it.
      group.addEventListener('pointerdown', (event) => event.stopPropagation());
      group.addEventListener('click', () => choose(path));
      return group;
    });
    this.element.replaceChildren(...groups);
    this.draw();
  }

  draw(): void {
    this.sketches.forEach(({ path, distance, position }, i) => {
      const places = distance.map((value, row) => ({ distance: value, position: position[row] }));
      const d = this.camera.trace(outlineOf(places, path.length));
      for (const line of this.element.children[i].querySelectorAll('path')) line.setAttribute('d', d);
    });
  }
}
