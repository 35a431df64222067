// Starts the wall display. Every timer and listener is made here once, so it can run for days.

import { chooseColumns } from "../board/columns.js";
import { byId } from "../board/dom.js";
import { goLive, pageRecords } from "../board/live.js";
import { showLiveness } from "../board/liveness.js";
import { showWaits } from "../board/notes.js";
import { Store } from "../board/store.js";
import { showSuspensions } from "../board/suspensions.js";
import { showTotals } from "../board/totals.js";
import { now, zonedTime } from "../clock.js";
import { followIncidents } from "../incidents/strip.js";
import { stayAwake } from "./awake.js";
import { Pages } from "./pages.js";
import { pinTrouble } from "./trouble.js";

const regions = JSON.parse(byId("regions").textContent);
const store = new Store();
const pages = new Pages();
/** What the totals read of a store, for this wall's region alone. */
const part = { all: [], columns: store.columns, filter: store.filter, on: store.on.bind(store) };

function draw() {
  const pinned = pinTrouble(part.all, part.columns);
  pages.show(part.all.filter((facility) => !pinned.has(facility)), part.columns);
  byId("no-facilities").hidden = part.all.length > 0;
}

function tick() {
  store.expire();
  showWaits();
  byId("time").textContent = zonedTime(now());
}

store.on("change", () => {
  part.all = store.all.filter(({ record }) => !regions || regions.includes(record.region));
  part.columns = chooseColumns(part.all);
});
showSuspensions(part);
showTotals(part);
store.on("change", () => {
  // On the board these filter. A wall that a passer-by had filtered would mislead the room.
  for (const total of byId("totals").querySelectorAll("button")) total.disabled = true;
  draw();
});

store.replaceAll(pageRecords());
tick();
setInterval(tick, 1000);
new ResizeObserver(() => requestAnimationFrame(draw)).observe(byId("rest"));
goLive(store, showLiveness("liveBriefly"));
followIncidents();
stayAwake();
byId("full-screen").hidden = !document.fullscreenEnabled;
byId("full-screen").addEventListener("click", () => document.documentElement.requestFullscreen());
