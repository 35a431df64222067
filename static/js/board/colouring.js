// What the map's colours stand for: overall status (""), "ed", or the key of a count or a service.

import { rankOf } from "./facility.js";
import { barrierLook, datedLabel, serviceLook } from "./looks.js";
import { summary } from "./readings.js";
import { say, term } from "./wording.js";

const FEW = 0.1;

const missing = (reading) => (reading ? { tone: "stale", label: say("stale") } : { tone: "plain", label: say("unknown") });

const worded = (look) => ({ tone: look.tone, label: datedLabel(look), stale: look.stale });

function byBeds(facility, key) {
  const [{ free, barrier }, reading] = [facility.meaning.beds(key), facility.readings[key]];
  if (barrier) return { ...worded(barrierLook(facility, barrier)), figure: free ?? undefined };
  if (free === null) return missing(reading?.available !== undefined);
  const tone = free === 0 ? "red" : free < FEW * reading.baseline ? "yellow" : "green";
  return { tone, label: say("freeCount", { beds: term(key).label, count: free }), figure: free };
}

function byService(facility, key) {
  const look = serviceLook(facility, key);
  return ["unknown", "stale"].includes(look.tone) ? missing(look.stale) : worded(look);
}

function describe(facility, colouring) {
  if (!colouring) return summary(facility);
  if (colouring === "ed") return summary(facility, { tone: facility.ed.tone });
  return (colouring.startsWith("service.") ? byService : byBeds)(facility, colouring);
}

/** A marker's tone, the words for it, any figure beside its name, and its rank (the worst is lowest). */
export function lookOf(facility, colouring) {
  const look = describe(facility, colouring);
  return { ...look, rank: rankOf(look.tone) };
}

/** Pairs of tone and meaning. */
export function legendOf(colouring) {
  const tones = ["green", "yellow", "red", "stale", "plain"];
  let phrases = ["someFree", "fewFree", "noneFree", "stale", "unknown"];
  if (!colouring) phrases = ["open", "advisoryOrInDoubt", "diversionOrCritical", "staleOrUnknown", "noEd"];
  if (colouring === "ed") phrases = ["open", "advisoryOrInDoubt", "diversion", "staleOrUnknown", "noEd"];
  if (colouring.startsWith("service.")) phrases = ["available", "limited", "unavailable", "stale", "unknown"];
  return tones.map((tone, index) => [tone, say(phrases[index])]);
}
