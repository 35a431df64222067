// Runs in a saved copy of a page. It refuses what cannot wait for a connection, and gives way to
// the real page once the server answers.

import { waiting } from "../entry/outbox.js";

const LOOK_EVERY = 10_000;
// Less than the worker's patience, or a slow server would have the copy reload without end.
const PATIENCE = 4_000;

const refusal = document.getElementById("needs-connection");
const keptPaths = document.querySelector("meta[name=offline-pages]").content.split(" ");
const live = new AbortController();
const { signal } = live;
const timer = setInterval(look, LOOK_EVERY);
let isAnswering = false;
let isInUse = false;

function refuse(event) {
  event.preventDefault();
  event.stopPropagation();
  refusal.hidden = false;
  refusal.scrollIntoView({ block: "nearest" });
}

async function look() {
  const options = { method: "HEAD", redirect: "manual", signal: AbortSignal.timeout(PATIENCE) };
  const response = await fetch(location.pathname, options).catch(() => null);
  isAnswering = Boolean(response) && response.status < 500 && response.status !== 429;
  if (!isAnswering || signal.aborted) return;
  // What was typed, a report on its way and the board's reply to it all stay on the screen.
  const isSending = waiting().some(({ path }) => keptPaths.includes(path));
  if (!response.ok || !(isInUse || isSending)) location.reload();
}

/** Stands down, once the hospital's page has fetched the present values by itself. */
function becomeLive() {
  live.abort();
  clearInterval(timer);
  for (const part of document.querySelectorAll("#saved-copy, #saved-copy-style")) part.remove();
}

function noteUse() {
  isInUse = true;
}

const hospital = document.querySelector("[data-hospital]");
if (hospital)
  new MutationObserver(becomeLive).observe(hospital, { attributeFilter: ["data-as-of"] });
// Nobody could acknowledge an alarm here, and it may have been answered long ago.
for (const alarm of document.querySelectorAll("[data-sounds]"))
  alarm.removeAttribute("data-sounds");

// These listen first, ahead of the page's own scripts. A report can wait, and signing out deletes
// the copies. Any other form acts on a state that may have changed since.
addEventListener(
  "submit",
  (event) => event.target.matches("#entry-form, #sign-out") || refuse(event),
  { capture: true, signal },
);
addEventListener(
  "click",
  (event) => {
    const link = event.target.closest("a[href]");
    if (link?.origin !== location.origin || isAnswering) return;
    if (!keptPaths.includes(link.pathname)) refuse(event);
  },
  { capture: true, signal },
);

for (const type of ["input", "entry-sent"]) addEventListener(type, noteUse);
for (const type of ["online", "entry-sent", "visibilitychange"]) {
  addEventListener(type, look, { signal });
}
