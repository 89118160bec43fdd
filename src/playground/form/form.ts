import { byId } from '../dom.js';
import type { Store } from '../request/store.js';
import type { Catalogue, Schema } from '../service/catalogue.js';
import { Fields } from './fields.js';
import { type Control, clear } from './inputs.js';
import type { Trip } from './trip.js';

/** The form for one field of the request, in the element whose id is that field's name. */
export class Form {
  private readonly element: HTMLElement;
  private readonly schema: Schema;
  private readonly fields: Fields;

  constructor(
    private readonly name: string,
    store: Store,
    catalogue: Catalogue,
    trip: Trip,
  ) {
    this.element = byId(name);
    this.schema = catalogue.schemaOf(name);
    this.fields = new Fields({
      request: () => store.request,
      trip,
      change: (changes) => {
        store.edit('form', changes);
        for (const [pointer, value] of Object.entries(changes)) {
          const control = this.control(pointer);
          if (control && value === undefined && control !== document.activeElement) clear(control);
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

  private control(name: string): Control | null {
    return this.element.querySelector(`[name="${name}"]`);
  }

  private build(): void {
    this.element.replaceChildren(...this.fields.of(this.schema, `/${this.name}`));
  }
}
