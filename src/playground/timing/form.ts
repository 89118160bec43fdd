import { byId } from '../dom.js';
import type { Store } from '../request/store.js';
import type { Catalogue } from '../service/catalogue.js';
import type { Scene } from '../service/scene.js';
import { Fields } from './fields.js';
import type { Control } from './inputs.js';
import { convertPlace } from './places.js';
import type { Trip } from './starters.js';

/** The form for the request's timing. */
export class TimingForm {
  private readonly element = byId('timing');
  private readonly fields: Fields;
  private scene?: Scene;
  private trip: Trip = { length: 1, duration: 4 };

  constructor(store: Store, catalogue: Catalogue) {
    this.fields = new Fields({
      catalogue,
      request: () => store.request,
      trip: () => this.trip,
      convertPlace: (value, from, to) =>
        this.scene && typeof value === 'number' ? convertPlace(this.scene, value, from, to) : value,
      change: (changes) => {
        store.edit('form', changes);
        for (const [pointer, value] of Object.entries(changes)) {
          const control = this.control(pointer);
          if (control && value === undefined) control.value = '';
        }
      },
      reshape: (changes, focus) => {
        store.edit('form', changes);
        this.build();
        this.control(focus)?.focus();
      },
    });
    store.subscribe((origin) => {
      if (origin === 'load' || origin === 'editor') this.build();
    });
  }

  showScene(scene: Scene): void {
    this.scene = scene;
    this.trip = { length: scene.length, duration: scene.motion?.duration ?? this.trip.duration };
  }

  private control(name: string): Control | null {
    return this.element.querySelector(`[name="${name}"]`);
  }

  private build(): void {
    this.element.replaceChildren(...this.fields.of({ $ref: 'Timing' }, '/timing'));
  }
}
