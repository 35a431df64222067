// Whether a bed is free, a service works and an ED is open: the browser's copy of
// reports/status/readings.py, which lets readings expire while the board is offline.
// Both are tested against tests/reports/status/cases.json, and against each other.
//
// A barrier is a reason not to send a patient: its `code`, and the `key` of the reading that gives it.

const UNKNOWN_BEDS = { free: null, barrier: null };

const isUnderstood = (barrier) => barrier.code !== "unrecognized";
const works = ({ state, stale }) => ["available", "limited", "partial"].includes(state) && !stale;

export class FacilityReadings {
  #rules;
  #values;
  #staleUntil;
  #now;
  #taken;
  #badNews = new Map();
  #parts = [];
  #beds = new Map();
  #services = new Map();

  /**
   * `now` and `staleAfter` are in milliseconds. Each value has its time as `at`.
   * The room that is `taken`, by bed key and triage colour, is not free.
   * A commander's `suspension` of diversions counts until its end.
   */
  constructor(rules, values, now, staleAfter, taken = {}, suspension = null) {
    this.#taken = taken;
    this.#rules = rules;
    this.#values = values;
    this.#now = now;
    // Times are all written alike, in UTC to the second, so they compare as text.
    this.#staleUntil = `${new Date(now - staleAfter).toISOString().slice(0, 19)}Z`;
    for (const key of Object.keys(values)) {
      const code = rules.badNewsIn(key, values[key]);
      if (code) this.#badNews.set(key, { code, key });
      if (rules.isServicePart(key)) this.#parts.push(key);
    }
    this.#parts.sort();
    /** What bars the whole facility. A diversion bars only its ED. */
    this.barriers = this.#barriersIn(rules.tables.facilityKeys);
    /** The suspension that holds in the facility's region, whether its ED diverts or not. */
    this.suspension = suspension && Date.parse(suspension.until) > now ? suspension : null;
    /** The ED's status as if no diversion were suspended. */
    this.reportedEd = this.#describeEd();
    /** The ED's `status` as in `ed.traffic`: "closed" for any cause that bars it, null if unknown. */
    this.ed = this.#isSuspended()
      ? { ...this.reportedEd, status: "advisory", barrier: null, suspended: true }
      : this.reportedEd;
  }

  isStale(key) {
    return this.#values[key]?.at <= this.#staleUntil;
  }

  /** Returns every reading's own bad news, whatever it bears on. */
  badNews() {
    return [...this.#badNews.values()];
  }

  /** Returns the ED status that totals and filters count. */
  freshEdStatus() {
    return this.ed.stale ? null : this.ed.status;
  }

  /** Returns a service's `state`, and the `key` of the reading that decides it. */
  service(key) {
    if (!this.#services.has(key)) {
      const isEd = key === this.#rules.tables.edService;
      const status = isEd ? this.#edAsService() : this.#service(key, this.#rules.synonymsOf(key));
      const needed = this.#barriersIn(this.#rules.tables.dependsOn[key] ?? []);
      const isBarred = needed.length > 0 && works(status);
      this.#services.set(key, isBarred ? this.#barredService(this.weightiest(needed)) : status);
    }
    return this.#services.get(key);
  }

  /**
   * Returns the services that are down with an end time, the usual specialties first.
   * Only those have a `word`; name any other by its label.
   */
  specialtyDiversions() {
    const { edKeys, specialties } = this.#rules.tables;
    if (!this.#badNews.size) return [];
    const keys = new Set([...Object.keys(specialties), ...[...this.#badNews.keys()].sort()]);
    return [...keys]
      .filter((key) => !edKeys.includes(key) && this.#expiryOf(key) !== null)
      .map((key) => ({
        key,
        word: specialties[key] ?? null,
        until: this.#expiryOf(key),
        expired: this.#hasExpired(key),
        stale: this.isStale(key),
        reason: this.#values[key].description || this.#values[key].comment || "",
      }));
  }

  /** Returns when the reported crowding stops holding, or NaN if there is none. */
  crowdingEnd() {
    const { crowdingKey, crowdingHoldsForMs } = this.#rules.tables;
    return Date.parse(this.#values[crowdingKey]?.at) + crowdingHoldsForMs;
  }

  /** Returns how crowded the ED is, or null. See reports/status/crowding.py. */
  crowding() {
    const { crowdingKey, crowdingLimits, edBeds } = this.#rules.tables;
    const counts = {};
    for (const name of ["patients", "boarders", "waiting", "wait_minutes"]) {
      counts[name] = this.#values[crowdingKey]?.[name] ?? null;
    }
    if (Object.values(counts).every((count) => count === null)) return null;
    const stale = this.isStale(crowdingKey) || this.crowdingEnd() <= this.#now;
    const beds = this.#values[edBeds]?.baseline;
    if (!beds || counts.patients === null) return { level: null, percent: null, ...counts, stale };
    const percent = Math.round((100 * counts.patients) / beds);
    const level = Object.keys(crowdingLimits).find((name) => percent <= crowdingLimits[name]);
    return { level: level ?? "overcrowded", percent, ...counts, stale };
  }

  /** Returns whether a patient could have this service now. */
  offers(key) {
    return works(this.service(key)) && !this.barriers.length;
  }

  /** Returns the level of a trauma center that a patient could use now, or null. */
  traumaLevel(key) {
    const level = this.#values[key]?.level ?? null;
    return level !== null && this.offers(key) && !this.isStale(key) ? level : null;
  }

  /** Returns a `level` from the registry, or null if a report gives one or speaks against the service. */
  designatedLevel(key, level) {
    const { state, barrier } = this.service(key);
    const isRuledOut = state === "down" || barrier || this.barriers.length;
    return level && !isRuledOut && this.#values[key]?.level === undefined ? level : null;
  }

  /** Returns how many of these beds are `free` (null is unknown), and any `barrier` to them. */
  beds(key) {
    if (!(key in this.#values)) return UNKNOWN_BEDS;
    if (!this.#beds.has(key)) this.#beds.set(key, this.#describeBeds(key));
    return this.#beds.get(key);
  }

  /** Returns the reported count of free beds less those taken, even if stale or barred. */
  countLeft(key) {
    const available = this.#values[key]?.available;
    return available === undefined ? undefined : this.#subtractTaken(key, available);
  }

  /** Returns the places for each triage colour for which there is a fresh number. */
  casualtyRoom() {
    const key = this.#rules.tables.triageCapacity;
    const value = this.#values[key] ?? {};
    if (this.isStale(key) || "unrecognized" in value) return {};
    const isBarred =
      this.barriers.length > 0 || (!this.ed.suspended && this.#edBarriers().length > 0);
    const takes = (colour) =>
      !isBarred && (colour === "green" || this.ed.status !== "not_applicable");
    const colours = ["red", "yellow", "green"].filter((colour) => colour in value);
    const left = (colour) => (takes(colour) ? this.#subtractTaken(colour, value[colour]) : 0);
    return Object.fromEntries(colours.map((colour) => [colour, left(colour)]));
  }

  /** Returns the first barrier, preferring one that is understood, fresh and not expired. */
  weightiest(barriers) {
    const weakness = (barrier) =>
      4 * !isUnderstood(barrier) + 2 * this.isStale(barrier.key) + this.#hasExpired(barrier.key);
    return barriers.reduce((best, other) => (weakness(other) < weakness(best) ? other : best));
  }

  #subtractTaken(key, reported) {
    // Only the facility can say that it is over capacity.
    return Math.max(reported - (this.#taken[key] ?? 0), Math.min(reported, 0));
  }

  #describeBeds(key) {
    const barriers = [...this.#bedBarriers(key), ...this.barriers];
    if (barriers.length) {
      const barrier = this.weightiest(barriers);
      const isRecent = !(this.isStale(key) && this.isStale(barrier.key));
      return { free: isRecent && isUnderstood(barrier) ? 0 : null, barrier };
    }
    const available = this.countLeft(key);
    if (available === undefined || this.isStale(key)) return UNKNOWN_BEDS;
    return { free: Math.max(available, 0), barrier: null };
  }

  #bedBarriers(key) {
    const found = this.#barriersIn([key]);
    const mainPart = this.#rules.tables.mainPart[key];
    const wholes = this.#rules.wholesOf(key);
    for (const other of mainPart ? [...wholes, mainPart] : wholes) {
      const news = this.#badNews.get(other);
      if (news && isUnderstood(news)) found.push({ code: "not_accepting", key: other });
      else if (this.#values[other]?.available <= 0 && this.#isNewer(other, key)) {
        found.push({ code: "full", key: other });
      } else if (news && this.#isNewer(other, key)) {
        found.push({ code: "unrecognized", key: other });
      }
    }
    if (!this.#badNews.size) return found;
    for (const beds of mainPart ? [key, mainPart] : [key]) {
      const service = this.#rules.serviceOfBeds(beds);
      // Asked for without its synonyms, since a diversion takes no bed away.
      const barrier = service && this.#service(service, []).barrier;
      if (barrier) found.push(barrier);
    }
    return found;
  }

  #edBarriers() {
    const { edBeds, edKeys, traffic } = this.#rules.tables;
    if (this.#values[traffic]?.status === "not_applicable") return [];
    // A count of ED beds that cannot be read leaves the beds unknown, not the department.
    return this.#barriersIn(edKeys).filter((found) => isUnderstood(found) || found.key !== edBeds);
  }

  /** Returns whether a suspension holds, and a plain diversion is all that bars the ED. */
  #isSuspended() {
    if (!this.suspension) return false;
    const [barrier, ...others] = [...this.#edBarriers(), ...this.barriers];
    if (barrier?.code !== "diversion" || others.length) return false;
    const traffic = this.#values[barrier.key];
    const isDisaster = new RegExp(this.#rules.tables.internalDisaster, "i").test(
      traffic.reason ?? "",
    );
    return traffic.colour !== "black" && !isDisaster && !("unrecognized" in traffic);
  }

  #describeEd() {
    const { edKeys, edService, traffic, triageCapacity } = this.#rules.tables;
    const said = this.#values[traffic]?.status;
    if (said === "not_applicable") return this.#edStatus(said, traffic);
    const own = this.#edBarriers();
    const reported = [...edKeys, triageCapacity].filter((key) => key in this.#values);
    const isOnlyService = reported.length === 1 && reported[0] === edService;
    if (isOnlyService && this.#rules.isBareNo(this.#values[edService])) {
      // Nothing shows that it ever had an ED, so this is not counted as a diversion.
      return this.#edStatus("not_applicable", edService, own[0]);
    }
    const speakers = [traffic, edService].filter((key) => key in this.#values);
    if (reported.length && (own.length || this.barriers.length)) {
      const barrier = this.weightiest([...own, ...this.barriers]);
      // Old bad news that overrules a fresh "Open" is what holds today, so totals count it.
      const stale = [barrier.key, ...speakers].every((key) => this.isStale(key));
      return this.#edStatus(isUnderstood(barrier) ? "closed" : null, barrier.key, barrier, stale);
    }
    const speaking = speakers.filter((key) => this.#edStatusIn(key));
    // An advisory stands, even stale, until the traffic itself is reported anew.
    if (said !== "advisory") speaking.sort((a, b) => this.isStale(a) - this.isStale(b));
    const [key] = speaking;
    return key ? this.#edStatus(this.#edStatusIn(key), key) : this.#edStatus(null, "");
  }

  #edStatus(status, key, barrier = null, stale = this.isStale(key)) {
    const until = key === this.#rules.tables.traffic ? this.#expiryOf(key) : null;
    const expired = until !== null && this.#hasExpired(key);
    return { status, key, stale, barrier, until, expired, suspended: false };
  }

  /** Returns the ED status that a reading with no bad news gives. */
  #edStatusIn(key) {
    const value = this.#values[key];
    if (value.status === "advisory" || this.#rules.isLimited(key, value)) return "advisory";
    return this.#rules.isGoodNews(key, value) ? "normal" : null;
  }

  #edAsService() {
    const { status, key, stale, barrier } = this.ed;
    if (barrier) return { ...this.#barredService(barrier), stale };
    if (status === "normal") return this.#serviceStatus("available", key);
    if (status === "advisory") return this.#serviceStatus("limited", key, { stale });
    const { edService } = this.#rules.tables;
    const own = edService in this.#values ? edService : "";
    return this.#serviceStatus(own && status ? "down" : "unknown", own);
  }

  #service(key, synonyms) {
    const own = [key, ...synonyms].filter((name) => name in this.#values);
    const parts = this.#parts.filter((part) => part.startsWith(`${key}.`));
    const members = [...own, ...parts];
    const found = this.#barriersIn([...own, ...this.#rules.wholesOf(key), ...parts]);
    const working = members.filter((name) => this.#works(name));
    const fresh = working.filter((name) => !this.isStale(name));
    if (fresh.length) {
      const down = found.map((barrier) => barrier.key).filter((name) => members.includes(name));
      if (down.length) return this.#serviceStatus("partial", fresh[0], { working: fresh, down });
      const limited = fresh.find((name) => this.#rules.isLimited(name, this.#values[name]));
      return this.#serviceStatus(limited ? "limited" : "available", limited ?? fresh[0]);
    }
    // Bad news about a part leaves the rest working.
    const above = found.filter((barrier) => !parts.includes(barrier.key));
    if (above.length || (found.length && !working.length)) {
      return this.#barredService(this.weightiest(above.length ? above : found));
    }
    if (working.length) return this.#serviceStatus("available", working[0]);
    return this.#serviceStatus("unknown", members[0] ?? "");
  }

  #serviceStatus(state, key, details) {
    const stale = this.isStale(key);
    const unbarred = { barrier: null, until: null, expired: false };
    return { state, key, stale, ...unbarred, working: [], down: [], ...details };
  }

  #barredService(barrier) {
    const { key } = barrier;
    const details = { barrier, until: this.#expiryOf(key), expired: this.#hasExpired(key) };
    return this.#serviceStatus(isUnderstood(barrier) ? "down" : "unknown", key, details);
  }

  /** Returns whether a service's reading is good news that no other reading overrules. */
  #works(key) {
    return (
      this.#rules.isGoodNews(key, this.#values[key]) &&
      !this.#barriersIn(this.#rules.synonymsOf(key)).length &&
      this.#barriersIn(this.#rules.wholesOf(key)).every(
        (whole) => this.#isNewer(key, whole.key) && this.#expiryOf(whole.key) === null,
      )
    );
  }

  #barriersIn(keys) {
    return this.#badNews.size ? keys.map((key) => this.#badNews.get(key)).filter(Boolean) : [];
  }

  #expiryOf(key) {
    const value = this.#values[key];
    if (key === this.#rules.tables.traffic) return this.#rules.expiryOf(value);
    const isDown = this.#badNews.get(key)?.code === "service_down";
    return isDown && value.until ? Date.parse(value.until) : null;
  }

  #hasExpired(key) {
    const end = this.#expiryOf(key);
    return end !== null && end <= this.#now;
  }

  #isNewer(key, other) {
    return this.#values[key].at > this.#values[other].at;
  }
}
