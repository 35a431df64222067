// The lines above the board that say where diversions are suspended, until when, and why.

import { shortTime } from "../clock.js";
import { byId, el, reconcile } from "./dom.js";
import { regions, say } from "./wording.js";

const MOST_NAMED = 3;
const lists = new Intl.ListFormat(document.documentElement.lang);

/**
 * Returns the names of these regions in one text, without those that lie inside another of them.
 * @param {Set<string>} ids
 */
function nameRegions(ids) {
  const names = [...regions.values()]
    .filter(({ id, lineage }) => ids.has(id) && !lineage.slice(1).some((outer) => ids.has(outer)))
    .map(({ name }) => name);
  const more = names.length - MOST_NAMED;
  if (more < 2) return lists.format(names);
  return lists.format([...names.slice(0, MOST_NAMED), say("moreRegions", { count: more })]);
}

/** @param {{until: string, reason: string, ids: Set<string | null>}} suspension */
function drawLine({ until, reason, ids }) {
  // Only a suspension of the whole site covers a facility that has no region.
  const where = ids.has(null) ? "" : nameRegions(ids);
  const time = shortTime(Date.parse(until));
  return el(
    "p",
    { class: "notice warning", "data-key": `${until} ${reason}` },
    el("strong", {}, say(where ? "suspendedIn" : "suspendedEverywhere", { regions: where, time })),
    " ",
    say("suspensionReason", { reason }),
  );
}

/**
 * Shows a line for each suspension that covers any of the store's facilities, whatever the filter.
 * @param {Pick<import("./store.js").Store, "all" | "on">} store
 */
export function showSuspensions(store) {
  store.on("change", () => {
    const found = new Map();
    for (const { meaning, record } of store.all) {
      const { suspension } = meaning;
      if (!suspension) continue;
      const key = `${suspension.until} ${suspension.reason}`;
      if (!found.has(key)) found.set(key, { ...suspension, ids: new Set() });
      found.get(key).ids.add(record.region);
    }
    const keys = [...found.keys()].sort();
    reconcile(
      byId("suspensions"),
      keys.map((key) => drawLine(found.get(key))),
    );
  });
}
