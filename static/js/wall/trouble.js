// The facilities in trouble, which stay in view.

import { byId, el, reconcile } from "../board/dom.js";
import { isTrouble } from "../board/looks.js";
import { incoming } from "../board/notes.js";
import { count, notes, reported, traffic, trouble } from "../board/readings.js";
import { term } from "../board/wording.js";

// More than any screen has room for.
const MOST = 40;
const COUNTS = 4;

/** Returns what is wrong, the worst first, since a crowded wall shows only the first. */
function causes(facility) {
  const { alarm, ed, tone } = facility;
  const reason = alarm?.reason && el("span", { class: "subline" }, alarm.reason);
  const showsEd = isTrouble(ed) && ed.key !== alarm?.key;
  const parts = [
    alarm && el("div", {}, trouble(facility, alarm), " ", reason),
    showsEd && traffic(facility),
  ];
  return [...(alarm?.tone === tone ? parts : parts.reverse()), !showsEd && notes(facility), incoming(facility)];
}

function card(facility, counts) {
  const { id, name, tone } = facility;
  const beds = counts
    .filter((key) => key in facility.readings)
    .slice(0, COUNTS)
    .map((key) => el("div", {}, el("span", { class: "muted" }, term(key).short), count(facility, key)));
  return el("li", { class: tone, "data-key": id },
    el("h3", {}, name),
    el("div", { class: "age" }, reported(facility)),
    el("div", { class: "cause" }, ...causes(facility)),
    el("div", { class: "beds" }, ...beds));
}

/** Shows them, worst first, in less detail if need be. Returns those that found room. */
export function pinTrouble(facilities, { counts }) {
  const list = byId("trouble");
  const troubled = facilities.filter(isTrouble);
  const overflows = () => list.scrollHeight > list.clientHeight;
  byId("no-trouble").hidden = troubled.length > 0;
  byId("trouble-count").textContent = troubled.length;
  list.hidden = !troubled.length;

  reconcile(list, troubled.slice(0, MOST).map((facility) => card(facility, counts)));
  for (const detail of ["full", "brief", "least"]) {
    list.dataset.detail = detail;
    if (!overflows()) break;
  }
  while (overflows() && list.lastElementChild) list.lastElementChild.remove();
  byId("overflow").hidden = list.children.length === troubled.length;
  return new Set(troubled.slice(0, list.children.length));
}
