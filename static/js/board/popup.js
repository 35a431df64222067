// What the map says about the selected facility.

import { serviceKeys } from "./columns.js";
import { el } from "./dom.js";
import { serviceTroubles } from "./looks.js";
import { crowdingLook, incoming } from "./notes.js";
import { count, description, reported, traffic, trouble } from "./readings.js";
import { say, term } from "./wording.js";

function casualties(facility) {
  const parts = Object.entries(facility.meaning.casualtyRoom()).map(([code, count]) => say(code, { count }));
  return parts.length > 0 && el("div", {}, say("canTake", { casualties: parts.join(", ") }));
}

function phoneLink(phone) {
  // As the `dialled` filter reads it: without an extension or a remark.
  const digits = phone.match(/\+?(?:[\s.-]{0,3}(?:\(\+?\d+\)|\d))+/)?.[0].replace(/[^+\d]/g, "");
  return digits ? el("a", { href: `tel:${digits}` }, phone) : phone;
}

export function popupContent(facility, columns) {
  const counts = columns.counts
    .filter((key) => key in facility.readings)
    .flatMap((key) => [el("dt", {}, term(key).label), el("dd", {}, count(facility, key))]);
  const services = serviceTroubles(facility, serviceKeys(facility)).filter(({ key }) => !facility.isDiverted(key)).map((look) => trouble(facility, look));
  const details = [
    ...facility.diversions.map(({ key, reason }) => reason && `${term(key).short}: ${reason}`),
    crowdingLook(facility)?.reason,
  ].filter(Boolean);
  return el("div", { class: "popup" },
    el("div", {}, el("h2", {}, facility.name), description(facility), incoming(facility)),
    facility.record.position_is_approximate && el("div", { class: "muted" }, say("approximate")),
    facility.hasEdNews && el("div", {}, traffic(facility), el("span", { class: "subline" }, details.join(" · "))),
    casualties(facility),
    counts.length > 0 && el("dl", {}, ...counts),
    ...services,
    el("div", { class: "popup-foot" },
      reported(facility),
      phoneLink(facility.record.phone),
      el("a", { href: facility.url }, say("details"))));
}
