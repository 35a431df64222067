// The server's clock and time zone, which a device with a wrong clock must not overrule.

const site = JSON.parse(document.getElementById("clock").textContent);
const [navigation] = performance.getEntriesByType("navigation");

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const YEAR = 365.25 * DAY;
// Each unit serves up to an age. Days and years start at two, so their words are always plural.
const UNITS = [
  [MINUTE, MINUTE, site.ages.now],
  [HOUR, MINUTE, site.ages.minutes],
  [2 * DAY, HOUR, site.ages.hours],
  [2 * YEAR, DAY, site.ages.days],
  [Infinity, YEAR, site.ages.years],
];

export const { durations } = site;

const format = (options) =>
  new Intl.DateTimeFormat(document.documentElement.lang, {
    timeZone: site.zone,
    hour: "2-digit",
    minute: "2-digit",
    hourCycle: "h23",
    ...options,
  });
const TIME = format({});
const ZONED = format({ timeZoneName: "short" });
const DATED = format({ month: "short", day: "numeric" });
const EXACT = format({ year: "numeric", month: "short", day: "numeric", timeZoneName: "short" });

const sincePageArrived = performance.now() - (navigation?.responseStart ?? 0);
// An offline copy arrived long before it was opened. The device's clock may have been put back since.
const { savedAt } = document.documentElement.dataset;
const arrivedAt = savedAt ? Math.min(savedAt, Date.now()) : Date.now() - sincePageArrived;
let skew = Date.parse(site.now) - arrivedAt;

let past = null;

/** Milliseconds since 1970, as are all times here. */
export const presentTime = () => Date.now() + skew;
/** The moment that the page shows: the present, except in a replay. */
export const now = () => past ?? presentTime();
export const isPast = () => past !== null;
export const onTravel = (listener) => document.addEventListener("travel", () => listener());

/** Stops the page's clock at a moment; null returns it to the present. */
export function travelTo(moment) {
  past = moment;
  document.dispatchEvent(new Event("travel"));
}

/** Corrects the clock by a time from the server, which is good to a second or so. */
export function setClock(time) {
  const error = time - presentTime();
  if (Math.abs(error) > 5000) skew += error;
}

export const setClockBy = (response) => setClock(Date.parse(response.headers.get("Date")));

// Swedish writes dates as ISO 8601 does.
const WALL = new Intl.DateTimeFormat("sv", { timeZone: site.zone, dateStyle: "short", timeStyle: "short" });
/** In the site's zone, as a datetime-local input holds it. */
export const wallTime = (time) => WALL.format(time).replace(" ", "T");

export function fromWallTime(text) {
  const asUtc = (wall) => Date.parse(`${wall}Z`);
  const correct = (guess) => guess + asUtc(text) - asUtc(wallTime(guess));
  // Twice, since the first guess may lie across a change of the clocks.
  return correct(correct(asUtc(text)));
}

export function age(time) {
  const elapsed = now() - time;
  const [, unit, words] = UNITS.find(([limit]) => elapsed < limit);
  return words.replace("{count}", Math.floor(elapsed / unit));
}

/** As an address holds it: in UTC, to the second. */
export const isoTime = (time) => `${new Date(time).toISOString().slice(0, 19)}Z`;
export const exactTime = (time) => EXACT.format(time);
export const zonedTime = (time) => ZONED.format(time);
/** With the date, where the hour alone could be taken for another day's. */
export const shortTime = (time) => (Math.abs(time - now()) < 12 * HOUR ? TIME : DATED).format(time);

// The Back button may bring a page from the cache, with the time at which it was made.
if (navigation?.type === "back_forward" && !savedAt) {
  await fetch("/healthz", { cache: "no-store", signal: AbortSignal.timeout(2000) })
    .then(setClockBy, () => (skew = 0));
}
