import { byId, onResize, svg } from '../dom.js';
import { label } from '../numbers.js';
import { read } from '../request/pointer.js';
import type { Store } from '../request/store.js';
import type { Baked } from '../service/baked.js';
import type { Scene } from '../service/scene.js';
import { Camera, type World } from './camera.js';
import { coordinatesOf } from './control-points.js';
import { drawGrid, dropper } from './grid.js';
import { Handles, MOST_HANDLES } from './handles.js';
import { Markers } from './markers.js';
import { navigate } from './navigation.js';
import { type Outline, outlineOf } from './outline.js';
import { drawBake, drawTrack } from './track.js';

function worldOf({ dimension, request }: Scene): World {
  if (dimension === 1) return 'line';
  if (dimension === 2) return read(request, '/curve/type') === 'svg' ? 'page' : 'plane';
  const [, y = 1, z = 0] = coordinatesOf(read(request, '/orientation/up')) ?? [];
  return Math.abs(z) > Math.abs(y) ? 'zUp' : 'yUp';
}

function factsOf({ dimension, length, domain }: Scene): string {
  const space = dimension > 3 ? `${dimension}D, the first three shown` : `${dimension}D`;
  return `${space} · length ${label(length, 7)} · parameter ${label(domain[0])} to ${label(domain[1])}`;
}

function hintFor({ points, isCrowded }: Handles, { isSpatial }: Camera): string {
  const view = `Drag the background to ${isSpatial ? 'turn it, with Shift to pan' : 'pan'}.`;
  if (points.length > 0) return `Drag a control point, or Tab to it and use the arrow keys. ${view}`;
  return `This curve has ${isCrowded ? `over ${MOST_HANDLES}` : 'no'} control points: edit it in the request. ${view}`;
}

/** The picture of the curve. */
export class Stage {
  private readonly camera = new Camera();
  private readonly handles: Handles;
  private readonly trackLayer = svg('g', { class: 'drawn', 'aria-hidden': 'true' });
  private readonly bakeLayer = svg('g', { class: 'drawn of-bake', 'aria-hidden': 'true' });
  private readonly markerLayer = svg('g', { class: 'drawn', 'aria-hidden': 'true' });
  private shown?: { scene: Scene; outline: Outline; markers: Markers };
  private baked?: Baked;
  private share = 0;
  private isNewRequest = true;

  constructor(private readonly store: Store) {
    const element = byId<SVGElement>('stage');
    this.handles = new Handles(store, this.camera);
    element.append(this.trackLayer, this.bakeLayer, this.handles.element, this.markerLayer);
    navigate(
      element,
      this.camera,
      () => this.draw(),
      () => this.fit(),
    );
    onResize(byId('viewport'), (width, height) => {
      Object.assign(this.camera, { width, height });
      this.draw();
    });
    store.subscribe((origin) => {
      this.isNewRequest ||= origin === 'load';
      if (origin === 'picture') this.showControlPoints();
    });
  }

  showScene(scene: Scene): void {
    const world = worldOf(scene);
    const isNewWorld = this.isNewRequest || world !== this.camera.world;
    // The view holds still under a drag, but follows what is typed.
    const isRetyped = this.store.origin === 'editor' && scene.hash !== this.shown?.scene.hash;
    this.isNewRequest = false;
    this.shown = { scene, outline: outlineOf(scene), markers: new Markers(scene) };
    this.baked = undefined;
    if (isNewWorld) this.camera.enter(world);
    this.showControlPoints();
    byId('facts').textContent = factsOf(scene);
    if (isNewWorld || isRetyped) this.fit();
    else this.draw();
  }

  showControlPoints(): void {
    if (!this.shown) return;
    this.handles.refresh();
    byId('stage-hint').textContent = hintFor(this.handles, this.camera);
  }

  showBake(baked: Baked | undefined): void {
    this.baked = baked;
    this.bakeLayer.replaceChildren(...(baked ? drawBake(this.camera, baked) : []));
    this.showMoment(this.share);
  }

  /** `share` is how much of the duration has passed. */
  showMoment(share: number): void {
    this.share = share;
    this.markerLayer.replaceChildren(...(this.shown?.markers.draw(this.camera, share, this.baked?.player) ?? []));
  }

  private fit(): void {
    if (!this.shown) return;
    const { outline } = this.shown;
    const shadow = this.camera.isSpatial ? outline.flat().map(dropper(this.camera, outline)) : [];
    this.camera.frame([...outline.flat(), ...shadow, ...this.handles.points.map(({ position }) => position)]);
    this.draw();
  }

  private draw(): void {
    if (!this.shown) return;
    const { scene, outline } = this.shown;
    this.trackLayer.replaceChildren(...drawGrid(this.camera, outline), ...drawTrack(this.camera, scene, outline));
    this.handles.draw();
    this.showBake(this.baked);
  }
}
