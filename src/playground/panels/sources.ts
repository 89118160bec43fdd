import { byId, html } from '../dom.js';
import type { Notice } from '../notice.js';
import { adopt } from '../request/adopt.js';
import { isLinked, linkedRequest, linkTo } from '../request/link.js';
import type { Store } from '../request/store.js';
import type { Example } from '../service/catalogue.js';

/** One segment at an even speed: the plainest case of parameter and distance parting. */
const FIRST_EXAMPLE = 'sample-constant';
/** Browsers limit how often the address may change. */
const ADDRESS_MILLISECONDS = 400;
const DAMAGED_LINK: Notice = { kind: 'warning', detail: 'The link is damaged or cut short, so this is an example.' };

function groupsOf(examples: Example[]): HTMLElement[] {
  return [...new Set(examples.map(({ job }) => job))].map((label) => {
    const own = examples.filter(({ job }) => job === label);
    return html('optgroup', { label }, ...own.map(({ id, summary }) => html('option', { value: id }, summary)));
  });
}

/** Loads the first request, and later ones from the examples and the address, which follows every edit. */
export function openSources(store: Store, examples: Example[]): void {
  const menu = byId<HTMLSelectElement>('example');
  let timer: number | undefined;

  function loadExample(id: string, notes: Notice[] = []): void {
    const example = examples.find((candidate) => candidate.id === id) ?? examples[0];
    store.load({ request: adopt(example.value).request, notes });
    menu.value = example.id;
  }

  function loadLink(): void {
    const linked = linkedRequest();
    if (linked) store.load(linked);
    else loadExample(FIRST_EXAMPLE, [DAMAGED_LINK]);
  }

  menu.append(...groupsOf(examples));
  menu.addEventListener('change', () => loadExample(menu.value));
  addEventListener('hashchange', () => isLinked() && loadLink());
  if (isLinked()) loadLink();
  else loadExample(FIRST_EXAMPLE);

  store.subscribe(() => {
    menu.value = '';
    clearTimeout(timer);
    timer = setTimeout(
      () => history.replaceState(null, '', linkTo(store.request) ?? location.pathname),
      ADDRESS_MILLISECONDS,
    );
  });
}
