// What the board makes of one facility of native JSON at one moment.

import { isoTime, isPast, now } from "../clock.js";
import { FacilityReadings } from "./interpretation.js";
import { alarmOf, edLook, isTrouble } from "./looks.js";
import { crowdingLook } from "./notes.js";
import { rules, severity } from "./wording.js";

const COUNT = /^(beds\.[^.]+|ventilators)$/;
const COUNT_FIELDS = ["available", "accepting", "unrecognized"];
const TROUBLE_FIRST = ["black", "red", "orange", "yellow", "stale", "green", "plain", "unknown"];

export const rankOf = (tone) => TROUBLE_FIRST.indexOf(tone);

/** Without case, accents or punctuation, so that "st brigids" finds "St. Brígid’s". */
export const searchable = (text) =>
  text.normalize("NFKD").toLowerCase().replace(/[^\p{L}\p{N}\s]/gu, "");

export class Facility {
  #text;
  #keys;

  constructor(record, moment) {
    this.record = record;
    this.id = record.id;
    this.name = record.name;
    this.readings = record.readings;
    this.position = record.lat === null || record.lon === null ? null : [record.lat, record.lon];
    const limit = record.stale_after * 1000;
    this.meaning = new FacilityReadings(rules, this.readings, moment, limit, record.commitment?.taken, record.suspension);

    let oldestFresh;
    for (const [key, { at }] of Object.entries(this.readings)) {
      if (!(oldestFresh <= at) && !this.meaning.isStale(key)) oldestFresh = at;
    }
    this.stale = !oldestFresh;
    this.diversions = this.meaning.specialtyDiversions();
    this.ed = edLook(this);
    this.alarm = alarmOf(this);
    /** The colour of its marker, or "stale", "unknown", or "plain" where it has no ED. */
    this.tone = this.stale && !isTrouble(this.ed) ? "stale" : this.ed.tone;
    if (severity(this.alarm?.tone) > severity(this.tone)) this.tone = this.alarm.tone;
    // One that has never reported is no news, and a newly imported registry is full of them.
    this.rank = record.reported_at ? rankOf(this.tone) : TROUBLE_FIRST.length;
    // One that diverts a specialty comes first among its equals.
    if (this.diversions.length) this.rank -= 0.5;
    /** When time alone will make all this untrue. */
    const ends = [
      rules.expiryOf(this.readings[rules.tables.traffic] ?? {}),
      Date.parse(record.suspension?.until),
      this.meaning.crowdingEnd(),
      ...this.diversions.map(({ until }) => until),
    ];
    this.expires = Math.min(
      oldestFresh ? Date.parse(oldestFresh) + limit : Infinity,
      ...ends.filter((end) => end > moment),
    );
  }

  get url() {
    return `/facilities/${encodeURIComponent(this.id)}/${isPast() ? `?as_of=${isoTime(now())}` : ""}`;
  }

  get text() {
    const { name, city, identifiers } = this.record;
    return (this.#text ??= searchable([name, city, ...identifiers.map((id) => id.value)].join(" ")));
  }

  /** Whether there is anything to say of its emergency department. */
  get hasEdNews() {
    return Boolean(this.ed.label || this.diversions.length || crowdingLook(this));
  }

  /** Whether this reading is a specialty diversion. */
  isDiverted(key) {
    return this.diversions.some((diversion) => diversion.key === key);
  }

  /** The reading, unless it is missing or stale. */
  fresh(key) {
    return this.meaning.isStale(key) ? undefined : this.readings[key];
  }

  /** Beds that a patient could have now; undefined where that is not known. */
  free(key) {
    return this.meaning.beds(key).free ?? undefined;
  }

  /** The registry's trauma level, where no report gives one. It does not say that the service works. */
  designatedLevel(key) {
    const { trauma_level: adult, pediatric_trauma_level: pediatric } = this.record;
    return this.meaning.designatedLevel(key, key === "trauma.pediatric" ? pediatric : adult);
  }

  /** The keys of its counts (not their sub-categories) and of its services. */
  get keys() {
    if (this.#keys) return this.#keys;
    const all = Object.keys(this.readings);
    return (this.#keys = {
      counts: all.filter((key) => COUNT.test(key) && COUNT_FIELDS.some((field) => field in this.readings[key])),
      services: all.filter((key) => key.startsWith("service.")),
    });
  }
}
