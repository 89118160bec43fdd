import { byId, onResize, svg } from '../dom.js';
import type { Store } from '../request/store.js';
import type { Baked } from '../service/baked.js';
import type { Scene } from '../service/scene.js';
import { worldFor } from '../worlds.js';
import { Camera } from './camera.js';
import { Captions } from './captions.js';
import { drawGrid, dropper } from './grid.js';
import { Handles } from './handles.js';
import { drawMarkers } from './markers.js';
import { Movers } from './movers.js';
import { navigate } from './navigation.js';
import { OtherPaths } from './other-paths.js';
import { type Outline, outlineOf, overshootsOf } from './outline.js';
import { drawBake, drawTrack } from './track.js';

const layer = (kind = ''): SVGElement => svg('g', { class: `drawn ${kind}`, 'aria-hidden': 'true' });

/** The picture of the curve. */
export class Stage {
  private readonly camera = new Camera();
  readonly otherPaths = new OtherPaths(this.camera);
  private readonly handles: Handles;
  private readonly captions: Captions;
  private readonly layers = {
    grid: layer(),
    track: layer(),
    bake: layer('of-bake'),
    markers: layer(),
    movers: layer(),
  };
  private shown?: { scene: Scene; outline: Outline; overshoots: Outline; movers: Movers };
  private baked?: Baked;
  private share = 0;
  private isNewRequest = true;

  constructor(private readonly store: Store) {
    const element = byId<SVGElement>('stage');
    const { grid, track, bake, markers, movers } = this.layers;
    this.handles = new Handles(store, this.camera);
    this.captions = new Captions(store);
    element.append(grid, this.otherPaths.element, track, bake, this.handles.element, markers, movers);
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
    byId('show-controls').addEventListener('change', () => this.showRequest());
    store.subscribe((origin) => {
      this.isNewRequest ||= origin === 'load';
      if (origin === 'picture') this.showRequest();
      if (origin === 'view' && this.shown) this.showScene(this.shown.scene);
    });
  }

  showScene(scene: Scene): void {
    const { origin, world: chosen } = this.store;
    const world = worldFor(scene.dimension, scene.request, chosen);
    const isNewWorld = this.isNewRequest || world !== this.camera.world;
    const overshoots = overshootsOf(scene);
    // The view holds still under a drag, but follows a typed curve, and makes room for an overshoot.
    const isReshaped = scene.hash !== this.shown?.scene.hash || String(overshoots) !== String(this.shown.overshoots);
    this.isNewRequest = false;
    this.shown = { scene, outline: outlineOf(scene.places, scene.length), overshoots, movers: new Movers(scene) };
    this.baked = undefined;
    if (isNewWorld) this.camera.enter(world);
    this.captions.showScene(scene, world);
    this.showRequest();
    if (isNewWorld || (isReshaped && origin !== 'picture')) this.fit();
    else this.draw();
  }

  /** Shows what is read straight from the request: its control points and markers. */
  showRequest(): void {
    if (!this.shown) return;
    this.handles.refresh();
    this.captions.showHint(this.handles, this.camera);
    this.drawMarkers(this.shown.scene);
  }

  showBake(baked: Baked | undefined): void {
    this.baked = baked;
    this.layers.bake.replaceChildren(...(baked ? drawBake(this.camera, baked) : []));
    this.showMoment(this.share);
  }

  /** `share` is how much of the duration has passed. */
  showMoment(share: number): void {
    this.share = share;
    this.layers.movers.replaceChildren(...(this.shown?.movers.draw(this.camera, share, this.baked?.player) ?? []));
  }

  private fit(): void {
    if (!this.shown) return;
    const { outline, overshoots } = this.shown;
    const shadow = this.camera.isSpatial ? outline.flat().map(dropper(this.camera, outline)) : [];
    const handles = this.handles.points.map(({ position }) => position);
    this.camera.frame([...outline.flat(), ...overshoots.flat(), ...shadow, ...handles]);
    this.draw();
  }

  private draw(): void {
    if (!this.shown) return;
    const { scene, outline, overshoots } = this.shown;
    this.layers.grid.replaceChildren(...drawGrid(this.camera, outline));
    this.layers.track.replaceChildren(...drawTrack(this.camera, scene, outline, overshoots));
    this.otherPaths.draw();
    this.handles.draw();
    this.drawMarkers(scene);
    this.showBake(this.baked);
  }

  private drawMarkers(scene: Scene): void {
    this.layers.markers.replaceChildren(...drawMarkers(this.camera, scene, this.store.request.markers));
  }
}
