// The colour and the words for what the interpretation finds, so that every view gives the same.
//
// A look has a `tone` and a `label`. It may have the `key` of the reading behind it, which may be
// `stale`, a `brief` label for a narrow column, and the sender's `reason`.

import { shortTime } from "../clock.js";
import { conditionOf, rules, say, severity, statusOf, term } from "./wording.js";

const UNKNOWN = { tone: "unknown" };
const ED_TONES = { normal: "green", advisory: "yellow", not_applicable: "plain" };

export const isTrouble = ({ tone }) => severity(tone) > 0;

const worstFirst = (a, b) => severity(b.tone) - severity(a.tone);

export const datedLabel = ({ label, stale }) =>
  stale ? say("lastSaid", { status: label }) : label;

const reasonIn = (value) => value.reason ?? value.description;

const labelled = (key, word) => `${term(key).label}: ${word}`;

/** Returns how one reading is doing by its own account. */
function conditionLook(facility, key) {
  const value = facility.readings[key];
  const condition = conditionOf(key, value);
  if (!condition) return UNKNOWN;
  const label = labelled(key, condition.label);
  return { key, tone: condition.colour, label, brief: condition.label, reason: reasonIn(value) };
}

function barrierWord({ code, key }, value) {
  if (code === "unrecognized") return say("notUnderstood", { words: value.unrecognized });
  if (code === "not_accepting") return say("notAccepting");
  if (code === "service_down") return say("unavailable");
  if (code === "full" && !value.status) return say("noneFree");
  const isByStatus = rules.tables.barringStatuses[key]?.[value.status];
  return (isByStatus ? statusOf(key, value) : conditionOf(key, value)).label;
}

function diversionWord({ until, expired }) {
  if (expired) return say("expired", { status: say("diversion") });
  return say("diversionUntil", { time: shortTime(until) });
}

/** Bad news keeps its colour however old it is. */
export function barrierLook(facility, barrier) {
  const { code, key } = barrier;
  const value = facility.readings[key];
  const diversion = facility.diversions.find((each) => each.key === key);
  const brief = diversion ? diversionWord(diversion) : barrierWord(barrier, value);
  const isBlack = code === "closed" || value.colour === "black";
  return {
    key,
    tone: code === "unrecognized" ? "orange" : isBlack ? "black" : "red",
    label: labelled(key, brief),
    brief,
    reason: reasonIn(value),
    stale: facility.meaning.isStale(key),
  };
}

/** Its `cause` names the reading that decides, unless the label is the traffic's own word. */
export function edLook(facility) {
  const { status, key, stale, barrier, expired, suspended } = facility.meaning.ed;
  if (!key) return UNKNOWN;
  const value = facility.readings[key];
  const { traffic } = rules.tables;
  const word = term(traffic).statuses[status]?.label;
  const reported = expired ? say("expired", { status: statusOf(traffic, value).label }) : word;
  const label = suspended ? say("diversionSuspended") : reported;
  if (barrier && status !== "not_applicable") {
    const look = barrierLook(facility, barrier);
    if (key === traffic && value.status === "closed") return { ...look, label };
    if (key === traffic && !status) return { ...look, label: look.brief };
    return { ...look, label: status ? say("notAccepting") : say("inDoubt"), cause: look.label };
  }
  return { key, tone: stale ? "stale" : ED_TONES[status], label, reason: reasonIn(value), stale };
}

function partialLabel(key, { key: decider, working, down }) {
  const isWholeUp = !decider.startsWith(`${key}.`);
  const parts = (isWholeUp ? down : working).map((part) => term(part).label).join(", ");
  return say(isWholeUp ? "partWithout" : "partOnly", { service: term(key).label, parts });
}

/** Returns how a service stands in itself, whatever bars the facility. */
function ownServiceLook(facility, key) {
  const service = facility.meaning.service(key);
  if (service.barrier) return barrierLook(facility, service.barrier);
  if (service.state === "unknown") return UNKNOWN;
  if (service.state === "partial")
    return { key: service.key, tone: "yellow", label: partialLabel(key, service) };
  const condition = conditionLook(facility, service.key);
  // A trauma level or a waiting time says that a service works, without a condition.
  const look =
    condition === UNKNOWN
      ? { key: service.key, tone: "green", label: labelled(service.key, say("available")) }
      : condition;
  if (service.state === "down")
    return { ...look, tone: "red", label: labelled(key, say("unavailable")), stale: service.stale };
  return service.stale ? { ...look, tone: "stale", stale: true } : look;
}

/** Returns whether a patient could have a service, and if not, why not. */
export function serviceLook(facility, key) {
  const { meaning } = facility;
  const look = ownServiceLook(facility, key);
  if (look === UNKNOWN || severity(look.tone) >= severity("red") || !meaning.barriers.length)
    return look;
  return barrierLook(facility, meaning.weightiest(meaning.barriers));
}

/** Returns whether a patient could have one of these beds, and if not, why not. */
export function bedsLook(facility, key) {
  const { free, barrier } = facility.meaning.beds(key);
  if (barrier) return barrierLook(facility, barrier);
  if (free === null) return UNKNOWN;
  if (free === 0) return { key, tone: "red", label: labelled(key, say("noneFree")) };
  return { key, tone: "green", label: say("freeCount", { beds: term(key).label, count: free }) };
}

/** Returns what is wrong with these services, the worst first. The ED has a place of its own. */
export function serviceTroubles(facility, keys) {
  const looks = keys
    .filter((key) => key !== rules.tables.edService)
    .map((key) => ownServiceLook(facility, key))
    .filter(isTrouble);
  return [...new Map(looks.map((look) => [look.label, look])).values()].sort(worstFirst);
}

/** Returns the worst news that the ED's traffic does not show, if there is any. */
export function alarmOf(facility) {
  const { meaning } = facility;
  if (meaning.barriers.length) return barrierLook(facility, meaning.weightiest(meaning.barriers));
  const strained = [...rules.tables.facilityKeys, "ed.status"]
    .filter((key) => facility.fresh(key))
    .map((key) => conditionLook(facility, key))
    .filter(({ tone }) => severity(tone) >= severity("orange"));
  const unread = meaning
    .badNews()
    .filter(
      ({ code, key }) => code === "unrecognized" && key !== meaning.ed.key && !meaning.isStale(key),
    )
    .map((barrier) => ({ ...barrierLook(facility, barrier), tone: "yellow" }));
  return [...strained, ...unread].sort(worstFirst)[0];
}
