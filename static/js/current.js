// Keeps a page's #current up to date from its data-url, every data-every seconds. Greys it once its
// data-expires has passed with no update, and shows #out-of-touch while the server cannot be reached.
// With data-alarms it keeps looking in a hidden tab, and leaves the page once access to it has ended.

import { showAge } from "./ages.js";
import { now, setClockBy } from "./clock.js";

const RETRY_EVERY = 3_000;

const current = document.getElementById("current");
const refreshEvery = 1000 * (current.dataset.every ?? 30);
const alarms = "alarms" in current.dataset;
const outOfTouch = document.getElementById("out-of-touch");
const focusable = () => [...current.querySelectorAll("a, button, [tabindex]")];
const scrollers = () => [...current.querySelectorAll("[data-keeps-scroll]")];
const wording = (part) => part.textContent + [...part.querySelectorAll("[title]")].map(({ title }) => title);
let lastTry = Date.now();
let busy = false;
let shownCount = 0;

async function refresh() {
  const asked = shownCount;
  // A redirect would be to the sign-in page.
  const response = await fetch(current.dataset.url, { redirect: "manual", signal: AbortSignal.timeout(10_000) });
  const isRefused = response.type === "opaqueredirect" || [403, 404, 410].includes(response.status);
  if (isRefused && alarms) location.reload();
  if (asked === shownCount) await showResponse(response); // Else something newer is already shown.
}

/** Shows the #current of a response, and gives its whole page, as the "refresh" event does. */
export async function showResponse(response) {
  if (!response.ok) throw new Error(response.statusText);
  shownCount += 1;
  setClockBy(response);
  const fetched = new DOMParser().parseFromString(await response.text(), "text/html");
  show(document.adoptNode(fetched.getElementById("current")));
  current.dispatchEvent(new CustomEvent("refresh", { detail: fetched }));
  return fetched;
}

function show(fresh) {
  fresh.querySelectorAll("time[data-age]").forEach(showAge);
  current.dataset.expires = fresh.dataset.expires ?? "";
  // Left alone where it reads the same, so that a selection or a screen reader keeps its place.
  if (wording(fresh) === wording(current)) return;
  const focused = focusable().indexOf(document.activeElement);
  const scrolled = scrollers().map(({ scrollLeft, scrollTop }) => [scrollLeft, scrollTop]);
  const question = current.querySelector(":popover-open");
  const typingIn = question?.querySelector("input:focus");
  // A form that is being filled in is kept as it is, with what was typed.
  if (question?.hasAttribute("data-keeps-input")) fresh.querySelector(`#${question.id}`)?.replaceWith(question);
  current.replaceChildren(...fresh.childNodes);
  if (question) document.getElementById(question.id)?.showPopover();
  scrollers().forEach((scroller, index) => scroller.scrollTo(...(scrolled[index] ?? [0, 0])));
  (typingIn ?? focusable()[focused])?.focus({ preventScroll: true });
}

function greyIfExpired() {
  return current.classList.toggle("lapsed", Date.parse(current.dataset.expires) <= now());
}

async function tick() {
  const wait = greyIfExpired() || !outOfTouch.hidden ? RETRY_EVERY : refreshEvery;
  if (busy || (document.hidden && !alarms) || Math.abs(Date.now() - lastTry) < wait) return;
  busy = true;
  try {
    await refresh();
    outOfTouch.hidden = true;
  } catch {
    outOfTouch.hidden = false;
  }
  busy = false;
  lastTry = Date.now();
  greyIfExpired();
}

setInterval(tick, 1000);
document.addEventListener("visibilitychange", tick);
