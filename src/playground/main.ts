import { byId } from './dom.js';
import { BakePanel } from './panels/bake.js';
import { Editor } from './panels/editor.js';
import { offerExports } from './panels/exports.js';
import { KeyForm } from './panels/key.js';
import { Notices, noticeElement } from './panels/notices.js';
import { openSources } from './panels/sources.js';
import { Transport } from './panels/transport.js';
import { Plots } from './plots/plots.js';
import { Store } from './request/store.js';
import { type Catalogue, fetchCatalogue } from './service/catalogue.js';
import { Client } from './service/client.js';
import { Updater } from './service/updater.js';
import { Stage } from './stage/stage.js';
import { TimingForm } from './timing/form.js';

function start(catalogue: Catalogue): void {
  const store = new Store();
  const client = new Client();
  const notices = new Notices(store, new Editor(store));
  const stage = new Stage(store);
  const plots = new Plots();
  const timingForm = new TimingForm(store, catalogue);
  const bakePanel = new BakePanel(store);
  const keyForm = new KeyForm(client, () => updater.restart());
  const transport = new Transport((share) => {
    stage.showMoment(share);
    plots.showMoment(share);
  });

  const updater = new Updater(store, client, {
    showBusy: (isBusy) => byId('page').setAttribute('aria-busy', String(isBusy)),
    showScene(scene) {
      byId('stale').hidden = true;
      stage.showScene(scene);
      plots.showScene(scene);
      timingForm.showScene(scene);
      bakePanel.showLength(scene.length);
      transport.showMotion(scene.motion);
    },
    showBake(baked) {
      stage.showBake(baked);
      bakePanel.showBake(baked);
    },
    showOutcome(outcome) {
      byId('stale').hidden = outcome.isShown;
      stage.showControlPoints();
      if (outcome.notices.some(({ code }) => code === 'unauthorized')) keyForm.ask();
      notices.show([...outcome.notices, ...store.notes]);
    },
  });

  store.subscribe((origin) => (origin === 'load' ? updater.restart() : updater.update()));
  offerExports(
    store,
    client,
    () => keyForm.isNeeded,
    (notice) => notices.show([notice]),
  );
  openSources(store, catalogue.examples);
}

fetchCatalogue().then(start, () => {
  const detail = 'The service did not send its description, openapi.json. Reload the page to try again.';
  byId('service-notices').append(noticeElement({ kind: 'error', detail }));
});
