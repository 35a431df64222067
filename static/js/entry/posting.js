// Talks to a form's address. A reply is `{ page }`, or `{ trouble }` with its cause.

import { drop, formOf, waiting } from "./outbox.js";

const PATIENCE = 15_000;

async function ask(path, options) {
  try {
    const signal = AbortSignal.timeout(PATIENCE);
    const response = await fetch(path, { ...options, redirect: "manual", signal });
    const html = new DOMParser().parseFromString(await response.text(), "text/html");
    const page = html.getElementById("entry");
    if (page) return { page };
    if (response.status === 410) return { trouble: "ended" };
    const refused = response.type === "opaqueredirect" || [401, 403, 404].includes(response.status);
    return { trouble: refused ? "refused" : "failed" };
  } catch {
    return { trouble: "offline" };
  }
}

export const isSent = (page) => Boolean(page?.querySelector("#sent"));

export async function post(body, path) {
  const reply = await ask(path, { method: "POST", body: new URLSearchParams(body) });
  if (isSent(reply.page)) dispatchEvent(new Event("entry-sent"));
  return reply;
}

/** Posts an entry that has waited: with its own time, and a token of today's sign-in. */
export async function postLate(entry) {
  const { page, trouble } = await ask(formOf(entry.path), {});
  if (trouble) return { trouble };
  if (page.dataset.source !== entry.source) return { trouble: "refused" };
  const body = new URLSearchParams(entry.body);
  body.set("csrfmiddlewaretoken", page.querySelector("[name=csrfmiddlewaretoken]").value);
  body.set("made_at", new Date(entry.madeAt).toISOString());
  return post(body, entry.path);
}

/**
 * Posts the facility's older entries, or this one would confirm the values that
 * they replace. Gives a reply only where this one must wait.
 */
export async function postEarlier({ facility, madeAt }) {
  for (const entry of waiting().filter((one) => one.facility === facility && one.madeAt < madeAt)) {
    const { page, trouble } = await postLate(entry);
    if (isSent(page)) drop(entry.key);
    else if (page) return { trouble: "earlier", path: formOf(entry.path) };
    else if (["offline", "failed"].includes(trouble)) return { trouble };
  }
  return null;
}
