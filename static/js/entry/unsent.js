// Sends, from any page, the entries that wait on this device, and says what became of them.
// A form sends its own, since it can show the board's questions.

import { drop, formOf, isMadeHere, linkOf, waiting } from "./outbox.js";
import { isSent, postLate } from "./posting.js";

const RETRY_EVERY = 10_000;

const banner = document.getElementById("unsent");
const outcome = document.getElementById("sent-late");
const [link, discard] = banner.querySelectorAll("a, button");
const { user } = banner.dataset;
// The page that stands in for a form that has closed, such as that of a request.
const hasEnded = Boolean(document.querySelector("[data-form-ended]"));
const thisLink = linkOf(location.pathname);
// The keys of entries that the board has questioned or refused, which only a person can settle.
const questioned = new Set();
const refused = new Set();
let sending = false;

const isOfThisLink = ({ path }) => Boolean(thisLink) && linkOf(path) === thisLink;
// Another person's link is sent, but never shown: its address is its password.
const isOwn = (entry) => (user !== "" && entry.user === user) || isOfThisLink(entry);
const canSend = (entry) => isOwn(entry) || Boolean(linkOf(entry.path));

function look() {
  const own = waiting().filter(isOwn);
  const stranded = hasEnded && own.some(isMadeHere);
  const latest = own.findLast((entry) => !isMadeHere(entry));
  banner.hidden = !stranded && !latest;
  [link.hidden, discard.hidden] = [stranded, !stranded];
  if (latest) link.href = formOf(latest.path);
  banner.querySelector("[data-goes]").hidden = stranded || own.some(({ key }) => questioned.has(key) || refused.has(key));
}

/** Repeats the confirmation's facility, heading and warnings. */
function showOutcome(page) {
  const parts = page.querySelectorAll("h1, #sent > h2, #sent > .notice");
  const line = document.createElement("p");
  line.textContent = [...parts].map((part) => part.textContent.trim()).join(" · ");
  outcome.append(line);
  outcome.hidden = false;
}

/** Returns whether the facility's later entries may follow this one. */
async function send(entry) {
  if (refused.has(entry.key)) return true;
  if (questioned.has(entry.key) || isMadeHere(entry)) return false;
  const { page, trouble } = await postLate(entry);
  if (isSent(page)) {
    drop(entry.key);
    if (isOwn(entry)) showOutcome(page);
    return true;
  }
  if (page) questioned.add(entry.key);
  if (["refused", "ended"].includes(trouble)) refused.add(entry.key);
  return refused.has(entry.key);
}

async function sendAll() {
  if (sending) return;
  sending = true;
  const heldUp = new Set();
  for (const entry of waiting().filter(canSend)) {
    const stillWaits = waiting().some(({ key }) => key === entry.key);
    if (stillWaits && !heldUp.has(entry.facility) && !(await send(entry))) heldUp.add(entry.facility);
  }
  sending = false;
  look();
}

discard.addEventListener("click", () => waiting().filter(isMadeHere).forEach(({ key }) => drop(key)));
for (const type of ["pageshow", "storage"]) addEventListener(type, look);
addEventListener("online", sendAll);
setInterval(sendAll, RETRY_EVERY);
look();
sendAll();
