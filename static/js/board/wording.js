// The labels, colours and phrases that the server sent with the page (see board/wording.py).

import { byId } from "./dom.js";
import { Rules } from "./rules.js";

const setup = JSON.parse(byId("setup").textContent);
const { vocabulary = { terms: {}, kinds: {} }, phrases, urls } = setup;
const language = document.documentElement.lang;
const numbers = new Intl.NumberFormat(language);
const plurals = new Intl.PluralRules(language);
const terms = new Map(Object.entries(vocabulary.terms));
const kinds = new Map(Object.entries(vocabulary.kinds));
const order = new Map([...terms.keys()].map((key, index) => [key, index]));

export { urls };
export const pageCommitments = setup.commitments ?? {};
export const { crowdingLevels } = setup;
export const knownKeys = [...terms.keys()];
export const knownKinds = [...kinds.keys()];
/** By id, each after the one around it. */
export const regions = new Map(setup.regions?.map((region) => [region.id, region]));

export const roman = (level) => ["I", "II", "III", "IV", "V"][level - 1] ?? level;

export const number = (value) => numbers.format(value).replace("-", "−");

export function say(name, values = {}) {
  let phrase = phrases[name];
  if (Array.isArray(phrase)) phrase = phrase[plurals.select(values.count) === "one" ? 0 : 1];
  return phrase.replace(/\{(\w+)\}/g, (_, key) =>
    typeof values[key] === "number" ? number(values[key]) : values[key],
  );
}

const spelledOut = (code) => code.replaceAll("_", " ").replace(/^./, (first) => first.toUpperCase());

export const kindLabel = (kind) => kinds.get(kind) ?? spelledOut(kind);

/** A key of a report's own is labelled as `term_for` labels it. */
export function term(key) {
  if (terms.has(key)) return terms.get(key);
  const parts = key.split(".");
  const short = spelledOut(parts.pop());
  const label = parts.length > 1 ? `${term(parts.join(".")).label}: ${short}` : short;
  return { label, short, statuses: {} };
}

/** Sorts keys as the vocabulary lists them, and a report's own after those. */
export const byVocabulary = (a, b) =>
  (order.get(a) ?? order.size) - (order.get(b) ?? order.size) || a.localeCompare(b);

/** 0 for green and more for worse; −1 for anything that is not a colour. */
export const severity = (colour) => vocabulary.colours.indexOf(colour);

export const statusOf = (key, reading) => terms.get(key)?.statuses[reading.status];

/** The word and the colour of a reading: the worse of its status and its condition. */
export function conditionOf(key, reading) {
  const conditions = vocabulary.conditions[key.startsWith("service.") ? "service" : "other"];
  const [status, condition] = [statusOf(key, reading), conditions[`${reading.ok ?? null} ${reading.colour ?? ""}`]];
  return status?.colour && severity(status.colour) >= severity(condition?.colour) ? status : condition;
}

export const rules = new Rules(vocabulary.rules, (key, reading) => conditionOf(key, reading)?.colour);
