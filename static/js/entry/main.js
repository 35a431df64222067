// Sends the report form, and keeps trying with any entry that did not get through.

import { showAge } from "../ages.js";
import { now } from "../clock.js";
import { bodyOf, offerNoChange, step, touch } from "./inputs.js";
import * as outbox from "./outbox.js";
import { isSent, post, postEarlier, postLate } from "./posting.js";

const RETRY_EVERY = 10_000;

const root = document.getElementById("entry");
const { facility, source, user } = root.dataset;
const ownEntries = () => outbox.waiting().filter((one) => one.source === source && outbox.isMadeHere(one));
const form = () => root.querySelector("#entry-form");
const newKey = () =>
  [...crypto.getRandomValues(new Uint8Array(16))].map((n) => n.toString(16).padStart(2, "0")).join("");

let onScreen = null; // The key of the kept entry that the form shows, which Send replaces.
let returned = false; // The board sent that entry back with a question.
let typedSince = false;
let submitting = false;
let retrying = false;

function say(trouble) {
  for (const notice of root.querySelectorAll("[data-trouble]")) {
    notice.hidden = notice.dataset.trouble !== trouble;
  }
}

function show(page) {
  root.replaceChildren(...page.children);
  root.querySelectorAll("time[data-age]").forEach(showAge);
  offerNoChange(form());
  if (!form()) scrollTo(0, 0);
  root.querySelector("[data-focus]")?.focus();
}

function settle(entry, { page, trouble, path }) {
  if (path) root.querySelector("#earlier")?.setAttribute("href", path);
  if (trouble) return say(trouble);
  if (isSent(page)) outbox.drop(entry.key);
  // A reply never takes away what has been typed since, nor a question still to be answered.
  if (typedSince || submitting || returned) return say(isSent(page) ? "over" : null);
  onScreen = entry.key;
  returned = !isSent(page);
  show(page);
}

async function send(body) {
  // The first key is the page's own, so the server knows even a tap that this script missed.
  // But an offline copy has the same key each time it is opened.
  if (onScreen || document.documentElement.dataset.savedAt) body.set("key", newKey());
  const entry = { key: body.get("key"), madeAt: now(), body: String(body), facility, user, source, path: location.pathname };
  outbox.keep(entry);
  outbox.drop(onScreen);
  [onScreen, returned, typedSince] = [entry.key, false, false];
  let reply = (await postEarlier(entry)) ?? (await post(body, entry.path));
  if (reply.trouble === "refused") reply = await postLate(entry);
  submitting = false;
  typedSince &&= isSent(reply.page);
  settle(entry, reply);
}

async function add(body) {
  const { page } = await post(body, location.pathname);
  submitting = false;
  if (page) show(page);
  else say("not-added");
}

async function retry() {
  if (retrying || submitting) return;
  retrying = true;
  for (const entry of ownEntries()) {
    if (returned && entry.key === onScreen) continue;
    const reply = (await postEarlier(entry)) ?? (await postLate(entry));
    if (ownEntries().some(({ key }) => key === entry.key)) settle(entry, reply);
  }
  retrying = false;
}

function noticeIfGone() {
  const saysItWaits = root.querySelector("[data-waits]:not([hidden])");
  if (saysItWaits && !ownEntries().length) say("gone");
}

root.addEventListener("submit", async (event) => {
  if (event.target !== form()) return;
  event.preventDefault();
  if (submitting) return;
  submitting = true;
  root.ariaBusy = true;
  const body = bodyOf(form(), event.submitter);
  await (body.has("add") ? add(body) : send(body));
  root.ariaBusy = false;
});

root.addEventListener("input", ({ target }) => {
  typedSince = true;
  touch(target);
});

root.addEventListener("click", ({ target }) => {
  if (target.matches("[data-step]")) step(target.parentNode.querySelector("input"), Number(target.dataset.step));
  if (target.matches("[data-discard]")) outbox.drop(onScreen);
});

root.addEventListener("keydown", (event) => {
  const { target, key } = event;
  const by = { ArrowUp: 1, ArrowDown: -1 }[key];
  if (by && target.matches(".stepper input")) {
    event.preventDefault();
    step(target, by);
  } else if (key === "Enter" && target.matches(".add input")) {
    event.preventDefault();
    target.closest(".add").querySelector("button").click();
  }
});

// On a slow phone, the reporter may have begun before this script did.
for (const input of root.querySelectorAll("input:not([type=hidden]), textarea")) {
  const isChoice = ["radio", "checkbox"].includes(input.type);
  const wasEdited = isChoice ? input.checked !== input.defaultChecked : input.value !== input.defaultValue;
  if (wasEdited) input.dispatchEvent(new Event("input", { bubbles: true }));
}
offerNoChange(form());
addEventListener("online", retry);
addEventListener("storage", noticeIfGone);
setInterval(retry, RETRY_EVERY);
retry();
