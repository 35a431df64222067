// Keeps countdowns and waits ticking, and marks what expires or goes stale, even while offline.

import { durations, now } from "../clock.js";

const MINUTE = 60_000;

/** @param {number} minutes */
function formatDuration(minutes) {
  if (minutes < 60) return durations.minutes.replace("{count}", minutes);
  const hours = durations.hours.replace("{count}", Math.floor(minutes / 60));
  return minutes % 60 ? `${hours} ${formatDuration(minutes % 60)}` : hours;
}

// The words go in an attribute, so that the page's text still equals the server's when compared.
function showDuration(element, minutes) {
  const duration = formatDuration(Math.max(minutes, 0));
  element.dataset.shown = element.dataset.words.replace("{duration}", duration);
}

const hasPassed = (time) => Date.parse(time) <= now();

export function showTimers() {
  for (const element of document.querySelectorAll("[data-minutes-to]")) {
    showDuration(element, Math.ceil((Date.parse(element.dataset.minutesTo) - now()) / MINUTE));
  }
  for (const element of document.querySelectorAll("[data-minutes-from]")) {
    showDuration(element, Math.floor((now() - Date.parse(element.dataset.minutesFrom)) / MINUTE));
  }
  for (const element of document.querySelectorAll("[data-until]")) {
    if (!hasPassed(element.dataset.until)) continue;
    element.querySelector("[data-running]").hidden = true;
    element.querySelector("[data-expired]").hidden = false;
  }
  for (const element of document.querySelectorAll("[data-stale-at]")) {
    if (!hasPassed(element.dataset.staleAt)) continue;
    element.querySelector("[data-stale-mark]").hidden = false;
    for (const part of [element, ...element.querySelectorAll(".status, .shape")]) {
      part.classList.add("stale");
    }
  }
}

showTimers();
setInterval(showTimers, 1000);
document.getElementById("current").addEventListener("refresh", showTimers);
