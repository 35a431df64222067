// The table of the other facilities, a screenful at a time. It turns its own pages.

import { byId, el, reconcile } from "../board/dom.js";
import { RowHeights } from "../board/heights.js";
import { isTrouble } from "../board/looks.js";
import { incoming } from "../board/notes.js";
import { count, notes, reported, traffic, trouble } from "../board/readings.js";
import { number, say, term } from "../board/wording.js";

const TURN_EVERY = 12_000;
const COUNTS = 4;

// An alarm that found no room among the pinned must not pass for an open department.
function state(facility) {
  if (facility.alarm?.tone !== facility.tone) return traffic(facility);
  return el("div", {}, trouble(facility, facility.alarm), " ", notes(facility));
}

function describeColumns({ ed, counts }, facilities) {
  const hasState = ed || facilities.some(isTrouble);
  return [
    { kind: "name", title: say("facility"), draw: (facility) => el("div", {}, facility.name, incoming(facility)) },
    hasState && { kind: "state", title: say("department"), draw: state },
    ...counts.slice(0, COUNTS).map((key) => ({ kind: "beds", title: term(key).short, draw: (facility) => count(facility, key) })),
    { kind: "age", title: say("reported"), draw: reported },
  ].filter(Boolean);
}

export class Pages {
  #facilities = [];
  #columns = [];
  #heights = new RowHeights();
  #page = 0;
  /** The rows on this page, as indexes of the facilities. */
  #start = 0;
  #end = 0;
  #paused = false;

  constructor() {
    setInterval(() => this.#paused || this.#turn(), TURN_EVERY);
    byId("next").addEventListener("click", () => this.#turn());
    byId("pause").addEventListener("click", () => {
      this.#paused = !this.#paused;
      byId("pause").setAttribute("aria-pressed", this.#paused);
    });
  }

  show(facilities, columns) {
    this.#facilities = facilities;
    this.#columns = describeColumns(columns, facilities);
    const titles = this.#columns.map(({ kind, title }) => el("th", { class: kind, scope: "col" }, title));
    reconcile(byId("rest").querySelector("thead"), [el("tr", { "data-key": "titles" }, ...titles)]);
    byId("rest-count").textContent = number(facilities.length);
    this.#draw();
  }

  #turn() {
    this.#page += 1;
    this.#start = this.#end;
    this.#draw();
  }

  #draw() {
    const [panel, label] = [byId("rest"), byId("page")];
    const rowHeight = parseFloat(getComputedStyle(panel).getPropertyValue("--row"));
    const room = panel.clientHeight - panel.querySelector("thead").offsetHeight;
    if (this.#start >= this.#facilities.length) this.#page = this.#start = 0;

    // As many as would fit if none wrapped; those that then do not fit go to the next page.
    const most = Math.max(1, Math.floor(room / rowHeight));
    const rows = this.#facilities.slice(this.#start, this.#start + most).map((facility) =>
      el("tr", { "data-key": facility.id },
        ...this.#columns.map(({ kind, title, draw }) =>
          el(kind === "name" ? "th" : "td", { class: kind, "data-label": title }, draw(facility)))));
    const body = panel.querySelector("tbody");
    reconcile(body, rows);
    this.#heights.measure(body.rows, `${innerWidth} ${innerHeight} ${this.#columns.length}`);
    const sizeFrom = (start) => Math.max(1, Math.min(most, this.#heights.countWithin(this.#facilities, room, start)));
    for (const row of [...body.rows].slice(sizeFrom(this.#start))) row.remove();
    this.#end = this.#start + body.rows.length;

    let pages = this.#page + 1;
    for (let start = this.#end; start < this.#facilities.length; start += sizeFrom(start)) pages += 1;
    label.textContent = label.dataset.words.replace("{page}", this.#page + 1).replace("{pages}", pages);
    for (const control of [label, byId("pause"), byId("next")]) control.hidden = pages === 1;
  }
}
