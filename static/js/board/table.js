// The table of facilities, which a phone shows as cards.

import { serviceKeys } from "./columns.js";
import { byId, el, reconcile } from "./dom.js";
import { RowHeights } from "./heights.js";
import { serviceTroubles } from "./looks.js";
import { incoming } from "./notes.js";
import { count, description, reported, service, sought, traffic } from "./readings.js";
import { parseSearch } from "./search.js";
import { firstSort, sortKey } from "./sorting.js";
import { say, term } from "./wording.js";

// Past this many rows, only those in view are drawn.
const DRAW_ALL = 60;
// A small region is always drawn whole, for the browser's own search and for printing.
const SMALL_REGION = 200;
const MARGIN_PIXELS = 400;
// In rem: the least width of a column of readings, and the room beside its heading's longest word.
const LEAST_WIDTHS = { count: 4.625, service: 2.75 };
const HEADING_GAP = 0.625;

const ruler = document.createElement("canvas").getContext("2d");

const drawsAll = ({ all, shown }) => all.length <= SMALL_REGION || shown.length <= DRAW_ALL;

/** Returns the width in rem of a column of readings, in which no word of its heading is broken. */
function columnWidth(kind, heading) {
  const { fontSize: rem } = getComputedStyle(document.documentElement);
  const { fontWeight, fontSize, fontFamily } = getComputedStyle(byId("table").tHead);
  ruler.font = `${fontWeight} ${fontSize} ${fontFamily}`;
  const longest = Math.max(...heading.split(" ").map((word) => ruler.measureText(word).width));
  return Math.max(LEAST_WIDTHS[kind], longest / parseFloat(rem) + HEADING_GAP);
}

function describeColumns({ ed, counts, services }, soughtKeys) {
  const ofKey = (kind, draw) => (key) => ({
    kind, key, ...term(key), width: columnWidth(kind, term(key).short), draw: (facility) => draw(facility, key),
  });
  function name(facility) {
    const link = el("a", { href: facility.url }, facility.name);
    const withoutColumn = serviceKeys(facility).filter((key) => !services.includes(key));
    return el("div", {}, link, " ", description(facility, serviceTroubles(facility, withoutColumn), ed), " ", incoming(facility),
      soughtKeys.length > 0 && sought(facility, soughtKeys));
  }
  return [
    { kind: "name", key: "name", short: say("facility"), draw: name },
    ed && { kind: "ed", key: "ed", short: say("department"), draw: traffic },
    ...counts.map(ofKey("count", count)),
    ...services.map(ofKey("service", service)),
    { kind: "age", key: "reported", short: say("reported"), draw: reported },
  ].filter(Boolean);
}

export function showTable(store) {
  const table = byId("table");
  const body = table.tBodies[0];
  let columns = [];
  const heights = new RowHeights();
  let drawnRange = [];

  function markRow(row) {
    row.classList.toggle("pointed", store.pointed.has(row.dataset.key));
    row.classList.toggle("selected", store.selected === row.dataset.key);
    return row;
  }

  function drawRow(facility, index) {
    const cells = columns.map(({ kind, short, draw }) =>
      kind === "name"
        ? el("th", { class: "cell-name", scope: "row" }, draw(facility))
        : el("td", { class: `cell-${kind}`, "data-label": short }, draw(facility)),
    );
    const place = !drawsAll(store) && index + 2;
    return markRow(el("tr", { class: "facility", "data-key": facility.id, "aria-rowindex": place }, ...cells));
  }

  const rowAt = (top) => heights.countWithin(store.shown, top - body.getBoundingClientRect().top);
  const offsetOf = (index) => heights.sum(store.shown.slice(0, index));
  /** Beside the map the list scrolls in its own box; otherwise the page does. */
  const scroller = () =>
    table.parentElement.scrollHeight > table.parentElement.clientHeight ? table.parentElement : document.scrollingElement;

  function rangeInView() {
    if (drawsAll(store)) return [0, store.shown.length];
    const first = Math.min(rowAt(-MARGIN_PIXELS), store.shown.length - 1);
    return [first, Math.min(rowAt(innerHeight + MARGIN_PIXELS) + 1, store.shown.length)];
  }

  function drawRows() {
    const [first, end] = (drawnRange = rangeInView());
    const box = scroller();
    const { scrollTop } = box;
    const isAtEnd = scrollTop > 0 && scrollTop + box.clientHeight >= box.scrollHeight - 1;
    const anchor = rowAt(Math.max(0, table.parentElement.getBoundingClientRect().top));
    const expected = offsetOf(anchor);
    reconcile(body, store.shown.slice(first, end).map((facility, index) => drawRow(facility, first + index)));
    const leaveRoom = () => {
      body.style.setProperty("--above", `${offsetOf(first)}px`);
      body.style.setProperty("--below", `${heights.sum(store.shown.slice(end))}px`);
    };
    // Measuring lays the page out, which would move the scroll position if the room were not there.
    leaveRoom();
    if (drawsAll(store)) return;
    heights.measure(body.rows, `${innerWidth} ${columns.map(({ kind }) => kind)}`);
    leaveRoom();
    // Rows that turn out taller than was assumed must not push away those being read.
    const wanted = isAtEnd ? box.scrollHeight : scrollTop + offsetOf(anchor) - expected;
    if (Math.abs(wanted - box.scrollTop) >= 1) box.scrollTop = wanted;
  }

  function drawIfMoved() {
    if (String(rangeInView()) !== String(drawnRange)) drawRows();
  }

  function reveal(id) {
    const find = () => [...body.rows].find((row) => row.dataset.key === id);
    if (!find()) {
      table.parentElement.scrollTop = offsetOf(store.shown.indexOf(store.get(id)));
      drawRows();
    }
    find()?.scrollIntoView({ block: "nearest" });
  }

  function drawHeading({ kind, key, short, label, width }) {
    const direction = sortKey(store.sort) === key && (store.sort.startsWith("-") ? "descending" : "ascending");
    const heading = el("th", { class: `cell-${kind}`, scope: "col", title: label, "aria-sort": direction },
      el("button", { value: key }, short));
    if (width) heading.style.width = `${width}rem`;
    return heading;
  }

  // A heading sorts one way, then the other, then gives the usual order back.
  table.tHead.addEventListener("click", ({ target }) => {
    const key = target.closest("button")?.value;
    if (!key) return;
    const first = firstSort(key);
    const reversed = first === key ? `-${key}` : key;
    store.setView({ sort: store.sort === first ? reversed : store.sort === reversed ? "" : first });
  });

  let { filter, sort } = store;
  store.on("change", () => {
    if (filter !== store.filter || sort !== store.sort) table.parentElement.scrollTop = 0;
    ({ filter, sort } = store);
    columns = describeColumns(store.columns, parseSearch(filter.q, store.all).keys);
    const headings = columns.map(drawHeading);
    reconcile(table.tHead, [el("tr", { "data-key": "headings" }, ...headings)]);
    table.ariaRowCount = store.shown.length + 1;
    byId("board").style.setProperty("--counts", store.columns.counts.length);
    byId("board").style.setProperty("--readings", `${columns.reduce((sum, { width = 0 }) => sum + width, 0)}rem`);
    drawRows();
  });
  store.on("point", () => [...body.rows].forEach(markRow));
  store.on("select", () => {
    [...body.rows].forEach(markRow);
    if (store.selected) reveal(store.selected);
  });

  addEventListener("scroll", drawIfMoved, { capture: true, passive: true });
  new ResizeObserver(drawRows).observe(byId("totals"));

  const idAt = ({ target }) => target.closest("tr")?.dataset.key;
  for (const type of ["mouseover", "focusin"]) body.addEventListener(type, (event) => store.point([idAt(event)]));
  for (const type of ["mouseleave", "focusout"]) body.addEventListener(type, () => store.point([]));
  body.addEventListener("click", (event) => {
    if (idAt(event) && !event.target.closest("a")) store.select(idAt(event));
  });
}
