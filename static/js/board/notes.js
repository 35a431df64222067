// What stands beside an ED's status: specialty diversions, crowding and ambulances.
// Pages that the server draws get the same words from reports/status/ed_notes.py.

import { now, shortTime } from "../clock.js";
import { el } from "./dom.js";
import { datedLabel } from "./looks.js";
import { crowdingLevels, say, term } from "./wording.js";

const MINUTE = 60_000;

/**
 * Returns a label as it stands within a sentence. An abbreviation keeps its case.
 * @param {string} label
 */
const inSentence = (label) => label.replace(/^.(?=\p{Ll})/u, (first) => first.toLowerCase());

/**
 * Returns a look such as "no stroke until 14:00" for each specialty diversion.
 * @param {import("./facility.js").Facility} facility
 */
export function diversionLooks({ diversions }) {
  return diversions.map(({ key, word, until, expired, stale, reason }) => {
    const phrase = expired ? "specialtyExpired" : "noSpecialty";
    const label = say(phrase, {
      specialty: word ?? inSentence(term(key).label),
      time: shortTime(until),
    });
    return { key, tone: "red", label: datedLabel({ label, stale }), reason };
  });
}

/**
 * Returns the look of the crowding level, whose `reason` has the counts. Stale counts give none.
 * @param {import("./facility.js").Facility} facility
 */
export function crowdingLook({ meaning }) {
  const crowding = meaning.crowding();
  if (!crowding || crowding.stale) return undefined;
  const counts = {
    edPatients: crowding.patients,
    crowdingShare: crowding.percent,
    edBoarders: crowding.boarders,
    edWaiting: crowding.waiting,
    edWait: crowding.wait_minutes,
  };
  const facts = Object.entries(counts)
    .filter(([, count]) => Number.isFinite(count))
    .map(([phrase, count]) => say(phrase, { count }));
  if (crowding.level)
    return { ...crowdingLevels[crowding.level], level: crowding.level, reason: facts.join(", ") };
  const [label, ...rest] = facts;
  return label ? { tone: "plain", label, reason: rest.join(", ") } : undefined;
}

/**
 * Returns the crowding to show beside an ED's status. One that is not crowded needs no note.
 * @param {import("./facility.js").Facility} facility
 */
export function notableCrowding(facility) {
  const look = crowdingLook(facility);
  return look?.level === "normal" ? undefined : look;
}

/**
 * Draws a look as words in its colour, with its reason on hover.
 * @param {{tone: string, label: string, reason?: string}} look
 */
export const note = ({ tone, label, reason }) =>
  el("span", { class: `ed-note ${tone}`, title: reason || undefined }, label);

/** @param {HTMLElement} element */
function showWait(element) {
  const { count, since } = element.dataset;
  const minutes = Math.max(0, Math.floor((now() - Date.parse(since)) / MINUTE));
  const text = say(count === "1" ? "waitingOne" : "waitingLongest", {
    waiting: say("waiting", { count: Number(count) }),
    wait: say("minutes", { count: minutes }),
  });
  if (element.textContent !== text) element.textContent = text;
  return element;
}

/** Brings every wait on the page up to the minute, without drawing its row again. */
export function showWaits() {
  for (const element of document.querySelectorAll(".incoming [data-since]")) showWait(element);
}

/**
 * Draws "2 en route · 3 waiting, longest 42 min", or returns false if nobody is coming.
 * @param {import("./facility.js").Facility} facility
 */
export function incoming({ record }) {
  const { on_their_way: coming = 0, waiting = 0, waiting_since: since } = record.commitment ?? {};
  if (!coming && !waiting) return false;
  return el(
    "span",
    { class: "subline incoming" },
    coming > 0 && say("enRoute", { count: coming }),
    coming > 0 && waiting > 0 && " · ",
    waiting > 0 && showWait(el("span", { "data-count": waiting, "data-since": since })),
  );
}
