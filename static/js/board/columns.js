// Chooses the board's columns from what its facilities report, unless the user has chosen.

import { byVocabulary, rules } from "./wording.js";

const MAIN_COUNTS = 4;
const MAX_COUNTS = 6;
const MAX_SERVICES = 4;
// Burn beds matter though few hospitals have them, so a count needs far less support than a service.
const COUNT_SHARE = 0.03;
const SERVICE_SHARE = 0.2;

const countKeys = (facility) => facility.keys.counts;

export const serviceKeys = (facility) => facility.keys.services;

/** In the vocabulary's order, the keys that at least this share as many lists have as the commonest. */
function common(lists, share) {
  const tally = new Map();
  for (const keys of lists) for (const key of keys) tally.set(key, (tally.get(key) ?? 0) + 1);
  const enough = share * Math.max(...tally.values());
  return [...tally.keys()].filter((key) => tally.get(key) >= enough).sort(byVocabulary);
}

export function chooseColumns(facilities) {
  const reported = facilities.map(countKeys).filter((keys) => keys.length);
  const counts = common(reported, COUNT_SHARE).slice(0, MAIN_COUNTS);
  // Where many facilities report only other types, theirs are added rather than shown as dashes.
  const unserved = reported.filter((keys) => !keys.some((key) => counts.includes(key)));
  if (unserved.length > reported.length / 5) counts.push(...common(unserved, 0.5));

  return {
    ed: facilities.some((facility) => facility.hasEdNews),
    counts: counts.slice(0, MAX_COUNTS),
    services: common(facilities.map(serviceKeys), SERVICE_SHARE).slice(0, MAX_SERVICES),
  };
}

/** Every count and service that any facility reports, with the services above its sub-services. */
export function reportedKeys(facilities) {
  const [counts, services] = [new Set(), new Set()];
  for (const { keys } of facilities) {
    for (const key of keys.counts) counts.add(key);
    for (const key of keys.services) services.add(key);
  }
  for (const [key, synonyms] of Object.entries(rules.tables.synonyms)) {
    const isSpokenFor = ({ readings }) => synonyms.some((synonym) => synonym.startsWith("trauma.") && synonym in readings);
    if (key in rules.tables.specialties && facilities.some(isSpokenFor)) services.add(key);
  }
  for (const key of services) services.add(key.split(".", 2).join("."));
  return { counts: [...counts].sort(byVocabulary), services: [...services].sort(byVocabulary) };
}

export const columnKeys = ({ ed, counts, services }) => [...(ed ? ["ed"] : []), ...counts, ...services];

/** The columns of these keys, among which "ed" is the emergency department's. */
export function columnsOf(keys) {
  const readings = [...new Set(keys)].filter((key) => key && !["ed", "name", "reported"].includes(key));
  return {
    ed: keys.includes("ed"),
    counts: readings.filter((key) => !key.startsWith("service.")),
    services: readings.filter((key) => key.startsWith("service.")),
  };
}
