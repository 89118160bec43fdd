import { byId } from '../dom.js';
import type { Changes, Store } from '../request/store.js';
import type { Catalogue } from '../service/catalogue.js';
import type { Scene } from '../service/scene.js';
import { Fields } from './fields.js';
import type { Trip } from './starters.js';

/** The form for the request's timing. */
export class TimingForm {
  private readonly element = byId('timing');
  private readonly fields: Fields;
  private trip: Trip = { length: 1, duration: 4 };

  constructor(store: Store, catalogue: Catalogue) {
    const change = (changes: Changes): void => store.edit('form', changes);
    this.fields = new Fields({
      catalogue,
      request: () => store.request,
      trip: () => this.trip,
      change,
      reshape: (changes, focus) => {
        change(changes);
        this.build();
        this.element.querySelector<HTMLElement>(`[name="${focus}"]`)?.focus();
      },
    });
    store.subscribe((origin) => {
      if (origin === 'load' || origin === 'editor') this.build();
    });
  }

  showScene({ length, motion }: Scene): void {
    this.trip = { length, duration: motion?.duration ?? this.trip.duration };
  }

  private build(): void {
    this.element.replaceChildren(...this.fields.of({ $ref: 'Timing' }, '/timing'));
  }
}
