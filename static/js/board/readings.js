// Draws one fact about a facility, for the table and the map's popup alike.

import { showAge } from "../ages.js";
import { exactTime, shortTime } from "../clock.js";
import { el, icon } from "./dom.js";
import { barrierLook, bedsLook, datedLabel, serviceLook, serviceTroubles } from "./looks.js";
import { diversionLooks, notableCrowding, note } from "./notes.js";
import { kindLabel, number, roman, say, term } from "./wording.js";

const TRAUMA = { "trauma.adult": "trauma", "trauma.pediatric": "pediatricTrauma" };
// A reading this much older than its facility's last report shows an age of its own.
const LAG = 60 * 60 * 1000;

const joined = (parts) => parts.filter(Boolean).join(" · ");
const spoken = (text) => el("span", { class: "visually-hidden" }, text);
export const status = (tone, text, stale) => el("span", { class: `status ${tone}` }, shape(tone, stale), text);
const reportedAt = (reading) => say("reportedAt", { time: exactTime(Date.parse(reading.at)) });
const age = (time) => showAge(el("time", { "data-age": "", datetime: time }));
const subline = (...children) => el("span", { class: "subline" }, ...children);

/** Stale bad news keeps its colour and its form, but is hollow. */
export const shape = (tone, stale) => el("i", { class: stale && tone !== "stale" ? `shape ${tone} old` : `shape ${tone}` });

const unknown = () =>
  el("span", { class: "unknown", role: "img", "aria-label": say("unknown"), title: say("unknown") }, "–");

/** Draws a look's shape and words. Stale bad news comes with its age. */
export function trouble(facility, { tone, label, stale, key }) {
  const words = el("span", {}, label, stale && " · ", stale && age(facility.readings[key].at));
  return status(tone, words, stale);
}

function ownAge(facility, reading) {
  return Date.parse(facility.record.reported_at) - Date.parse(reading.at) > LAG && age(reading.at);
}

/** The line under its name: the worst of its alarm and these troubles, then what kind of place it is. */
export function description(facility, troubles = [], isBesideEd = true) {
  const levels = Object.entries(TRAUMA).map(([key, phrase]) => {
    const level = facility.meaning.traumaLevel(key);
    if (level) return say(phrase, { level: roman(level) });
    const designated = facility.designatedLevel(key);
    return designated && say("designated", { level: say(phrase, { level: roman(designated) }) });
  });
  const { position: misplaced, ...counts } = facility.record.surprises;
  const position = facility.position ? misplaced : "noPosition";
  // The count may be in a column that is not shown.
  const doubt = Object.keys(counts).length > 0 && say("countInDoubt");
  const text = joined([...levels, kindLabel(facility.record.kind), position && say(position), doubt]);
  const isSaidBesideEd = ({ key }) => isBesideEd && facility.isDiverted(key);
  const all = [facility.alarm, ...troubles, ...serviceTroubles(facility, Object.keys(TRAUMA))].filter((look) => look && !isSaidBesideEd(look));
  const warnings = [...new Map(all.map((look) => [look.label, look])).values()];
  const [worst] = warnings;
  const more = warnings.length > 1 ? ` +${warnings.length - 1}` : "";
  return el("span", { class: "subline", title: joined([...warnings.map(datedLabel), text]) },
    worst && trouble(facility, { ...worst, label: worst.label + more }),
    worst && text ? ` · ${text}` : text);
}

/** Says how the services and beds that were searched for stand here, since a name can match too. */
export function sought(facility, keys) {
  const looks = keys.map((key) => (key.startsWith("service.") ? serviceLook : bedsLook)(facility, key)).filter(({ label }) => label);
  const lines = [...new Map(looks.map((look) => [look.label, look])).values()].map((look) => trouble(facility, look));
  return el("span", { class: "subline sought" }, ...(lines.length ? lines : [status("unknown", `${term(keys[0]).label}: ${say("unknown")}`)]));
}

/** Its `tone`, and its state in a word or two, for where only a shape is drawn. */
export function summary(facility, { alarm, tone } = facility) {
  const look = mainLook(facility.ed, alarm, tone);
  return { ...look, label: joined([look.label, ...diversionLooks(facility).map(({ label }) => label)]) };
}

function mainLook(ed, alarm, tone) {
  const look = alarm?.tone === tone ? alarm : ed;
  if (tone === "stale") return { tone, label: say("stale") };
  if (!look.label) return { tone, label: say("unknown") };
  return { tone, label: datedLabel({ ...look, label: look.cause ?? look.label }), stale: look.stale };
}

function offloadDelay(facility) {
  const { status, minutes } = facility.fresh("ed.offload.land") ?? {};
  return status === "delayed" && (minutes ? say("offloadMinutes", { count: minutes }) : say("offload"));
}

const afterDot = (look) => el("span", {}, " · ", note(look));

/** Draws its specialty diversions and its crowding, where the ED's own status is not drawn. */
export function notes(facility) {
  const looks = [...diversionLooks(facility), notableCrowding(facility)].filter(Boolean);
  return looks.length > 0 && el("div", {}, ...looks.map((look, index) => (index ? afterDot(look) : note(look))));
}

export function traffic(facility) {
  const { tone, label, key, cause, reason, stale } = facility.ed;
  if (!label) return notes(facility) ? el("div", {}, status("unknown", say("unknown")), " ", notes(facility)) : unknown();
  const { ed, suspension } = facility.meaning;
  const { until, expired } = ed.suspended ? { until: Date.parse(suspension.until) } : ed;
  const reading = facility.readings[key];
  const diversions = diversionLooks(facility).map(afterDot);
  const crowding = notableCrowding(facility);
  if (tone === "stale") {
    return el("div", { title: reportedAt(reading) }, status(tone, say("stale")), ...diversions, " ",
      subline(datedLabel(facility.ed), crowding && afterDot(crowding)));
  }
  const end = until && say("until", { time: shortTime(until) });
  const title = joined([stale && say("stale"), cause, reason, end, offloadDelay(facility), reportedAt(reading)]);
  const aside = stale ? age(reading.at) : !expired && (end || ownAge(facility, reading));
  const why = joined([cause, reason, offloadDelay(facility)]);
  return el("div", { class: expired && "expired", title },
    status(tone, label, stale),
    " ",
    aside && el("span", { class: "whole" }, aside),
    ...diversions,
    " ",
    subline(why, crowding && (why ? afterDot(crowding) : note(crowding))));
}

/** Beds that are barred, or whose count could not be read: none free or unknown, and why. */
function barredCount(facility, key) {
  const { free, barrier } = facility.meaning.beds(key);
  const { available, baseline } = facility.readings[key];
  const look = barrierLook(facility, barrier);
  const source = facility.readings[barrier.key];
  const reportedFree = available > 0 && say("reportedFree", { count: available });
  const title = joined([datedLabel(look), look.reason, reportedFree, reportedAt(source)]);
  const briefly = { service_down: say("serviceDown"), unrecognized: say("inDoubt") };
  const isOwnWords = barrier.code === "unrecognized" && barrier.key === key;
  const why = isOwnWords ? say("quoted", { words: source.unrecognized }) : (briefly[barrier.code] ?? look.brief);
  return el("div", { class: "count barred", title },
    free === null ? unknown() : el("b", { class: "zero" }, number(Math.min(available ?? 0, 0))),
    baseline !== undefined && el("span", { class: "whole" }, ` / ${number(baseline)}`),
    " ",
    el("span", { class: `subline ${look.tone}` }, why, look.stale && " · ", look.stale && age(source.at)));
}

export function count(facility, key) {
  if (facility.meaning.beds(key).barrier) return barredCount(facility, key);
  const reading = facility.readings[key] ?? {};
  const [available, { baseline }] = [facility.meaning.countLeft(key), reading];
  const taken = reading.available - available;
  if (available === undefined && baseline === undefined) return unknown();
  const stale = !facility.fresh(key);
  const surprise = facility.record.surprises[key];
  const doubt = surprise && say(surprise);
  const over = available < 0 && say("overCapacity");
  // A wholly stale row says so once, beside its age.
  const remark = stale ? !facility.stale && say("stale") : ownAge(facility, reading);
  const title = joined([stale && say("stale"), over, doubt, taken > 0 && say("takenByCasualties", { count: taken }), reportedAt(reading)]);
  return el("div", { class: stale ? "count stale" : "count", title },
    doubt && el("span", { role: "img", "aria-label": doubt }, icon("doubt")),
    available === undefined ? unknown() : el("b", { class: facility.free(key) === 0 && "zero" }, number(available)),
    baseline !== undefined && el("span", { class: "whole" }, ` / ${number(baseline)}`),
    " ",
    over && spoken(over),
    taken > 0 && subline(say("taken", { count: taken })),
    remark && subline(remark));
}

export function service(facility, key) {
  const look = serviceLook(facility, key);
  if (!look.label) return unknown();
  const label = joined([look.stale && say("stale"), look.label, look.reason, reportedAt(facility.readings[look.key])]);
  return el("span", { role: "img", "aria-label": label, title: label }, shape(look.tone, look.stale));
}

export function reported({ record, stale }) {
  if (!record.reported_at) return el("span", { class: "unknown" }, say("never"));
  return el("div", {}, age(record.reported_at), " ", stale && subline(status("stale", say("stale"))));
}
