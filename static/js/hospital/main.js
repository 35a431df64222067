// Sends the page's taps without leaving it, since a new page would have its alarm muted.

import { showResponse } from "../current.js";
import "./timers.js";

const PATIENCE = 10_000;
const CONFIRMATION_LASTS = 6_000;
/** The second half of a double tap must not press the button that takes the first one's place. */
const DOUBLE_TAP = 500;

const root = document.querySelector("[data-hospital]");
const current = document.getElementById("current");
const messages = document.getElementById("messages");
const failure = document.getElementById("action-failed");

/** @param {HTMLFormElement} form */
function post(form, submitter) {
  const body = new URLSearchParams(new FormData(form, submitter));
  const signal = AbortSignal.timeout(PATIENCE);
  return fetch(form.action, { method: "POST", body, signal, keepalive: true });
}

function clearMessages() {
  messages.replaceChildren();
  failure.hidden = true;
}

async function act(form, submitter) {
  clearMessages();
  try {
    const response = await post(form, submitter);
    if (form.matches(":popover-open")) form.hidePopover();
    const page = await showResponse(response);
    messages.replaceChildren(...page.getElementById("messages").childNodes);
    // A confirmation soon goes, since it would outlast what it says. A refusal stays.
    const confirmation = messages.querySelector(".success");
    setTimeout(() => confirmation?.remove(), CONFIRMATION_LASTS);
  } catch {
    failure.hidden = false;
  }
}

current.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (current.ariaBusy === "true") return;
  current.ariaBusy = "true";
  await act(event.target, event.submitter);
  setTimeout(() => current.removeAttribute("aria-busy"), DOUBLE_TAP);
});

// A message floats over the page, so a tap on it puts it away.
root.querySelector(".hospital-messages").addEventListener("click", clearMessages);

// Whoever goes to answer a request has seen it. The answer counts even if this is lost.
current.addEventListener("click", ({ target }) => {
  if (target.matches("[data-acknowledges]")) post(target.closest("form")).catch(() => {});
});

let sentAt = null;

/** Brings "No change" back in place of its confirmation, unless that has a warning to be read. */
function restoreButtons(page) {
  const sent = document.getElementById("sent");
  if (!sent || sent.querySelector(".notice")) return;
  sentAt ??= Date.now();
  if (Date.now() - sentAt < CONFIRMATION_LASTS) return;
  sentAt = null;
  sent.parentNode.replaceChildren(page.querySelector("[data-confirms-page]"));
}

// "No change" must confirm the values that are on screen, not those of when the page was opened.
current.addEventListener("refresh", ({ detail: page }) => {
  root.dataset.asOf = page.querySelector("[data-hospital]").dataset.asOf;
  const [form, fresh] = [document, page].map((one) => one.querySelector("[data-confirms-page]"));
  if (!form) return restoreButtons(page);
  form.elements.loaded.value = fresh.elements.loaded.value;
  form.querySelector("#no-change").hidden = fresh.querySelector("#no-change").hidden;
});
