import { byId, html } from '../dom.js';
import type { Notice } from '../notice.js';
import { draftOf } from '../request/pointer.js';
import type { Store } from '../request/store.js';
import type { Catalogue } from '../service/catalogue.js';

const DEFAULTS = { mode: 'transport', forward: '+z', face: 'path' };
const UPS_DROPPED: Notice = {
  kind: 'note',
  detail: 'Left out "ups", the banking that only the mode transport has.',
  pointer: '/orientation',
};

/** The menus that say how the model turns. A request with no mode at all has no orientation. */
export function offerOrientation(store: Store, catalogue: Catalogue): void {
  const { properties = {} } = catalogue.schemaOf('orientation');
  for (const [key, usual] of Object.entries(DEFAULTS)) {
    const menu = byId<HTMLSelectElement>(key);
    menu.append(...(properties[key]?.enum ?? []).map((name) => html('option', {}, name)));
    menu.addEventListener('input', () => {
      const orientation = { ...draftOf(store.request.orientation), [key]: menu.value };
      const losesUps = key === 'mode' && menu.value !== '' && menu.value !== 'transport' && 'ups' in orientation;
      if (losesUps) delete orientation.ups;
      store.edit('form', { '/orientation': menu.value ? orientation : undefined }, losesUps ? [UPS_DROPPED] : []);
    });
    store.subscribe(() => {
      const { orientation } = store.request;
      menu.value = orientation ? String(draftOf(orientation)[key] ?? usual) : '';
      if (key !== 'mode') menu.parentElement?.toggleAttribute('hidden', !orientation);
    });
  }
}
