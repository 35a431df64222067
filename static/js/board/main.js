// Starts the board: one store, the views that follow it, and the stream that feeds it.

import { followIncidents } from "../incidents/strip.js";
import { followAddress } from "./address.js";
import { showChanges } from "./changes.js";
import { byId } from "./dom.js";
import { showLiveness } from "./liveness.js";
import { showMap } from "./map.js";
import { showMenus } from "./menus.js";
import { goLive, pageRecords } from "./live.js";
import { showWaits } from "./notes.js";
import { showReplay } from "./replay.js";
import { Store } from "./store.js";
import { showSuspensions } from "./suspensions.js";
import { showTable } from "./table.js";
import { showToolbar } from "./toolbar.js";
import { showTotals } from "./totals.js";

const store = new Store();

store.on("change", () => {
  byId("board").hidden = store.all.length === 0;
  byId("no-facilities").hidden = store.all.length > 0;
});
for (const show of [showSuspensions, showTotals, showToolbar, showMenus, showTable, showMap]) show(store);

store.replaceAll(pageRecords());
followAddress(store);
setInterval(() => store.expire(), 1000);
setInterval(showWaits, 1000);
goLive(store, showLiveness());
showReplay(store);
showChanges(store);
followIncidents();
