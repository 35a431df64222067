// Remembers the search behind a crew's notice, so that "Find another hospital" can repeat it. The
// patient's position and age stay in this browser tab, since a notice stores neither.

import { now } from "../clock.js";

const NOTICE_FOLLOWS_WITHIN = 30 * 60_000;

const nameOf = (facility) => `search ${facility}`;

/**
 * Remembers the search in the page's address as the one that led to a facility.
 * @param {string} facility
 */
export function rememberSearch(facility) {
  const entry = JSON.stringify({ search: location.search, at: now() });
  try {
    sessionStorage.setItem(nameOf(facility), entry);
  } catch {
    // Where storage is blocked, the crew gives its position again.
  }
}

/**
 * Returns the query string that led to a notice, or "" if none is known. A search made after the
 * notice, or long before it, was for another patient.
 * @param {string} facility
 * @param {number} sentAt
 */
export function recallSearch(facility, sentAt) {
  try {
    const { search, at } = JSON.parse(sessionStorage.getItem(nameOf(facility)));
    return at <= sentAt && sentAt - at < NOTICE_FOLLOWS_WITHIN ? search : "";
  } catch {
    return "";
  }
}
