// Shows the whole board as it was at a moment, chosen by slider or typed, and kept in the URL.

import { exactTime, fromWallTime, isoTime, isPast, presentTime, travelTo, wallTime } from "../clock.js";
import { byId } from "./dom.js";
import { urls } from "./wording.js";

const MINUTE = 60_000;
const STEPS = 96;
const FRAME = 700;
const DEADLINE = 30_000;

function keepInAddress(moment) {
  const address = new URL(location);
  if (moment === null) address.searchParams.delete("as_of");
  else address.searchParams.set("as_of", isoTime(moment));
  history.replaceState(history.state, "", address);
}

export function showReplay(store) {
  const [bar, opener] = [byId("replay"), byId("replay-open")];
  const [slider, typed, span, play] = ["slider", "time", "span", "play"].map((name) => byId(`replay-${name}`));
  const length = () => span.value * MINUTE;
  /** The moment asked for, which the board shows once it has arrived; null while live. */
  let wanted = null;
  let [isLoading, isPlaying, nextFrame] = [false, false];

  function drawControls() {
    const end = Math.ceil(presentTime() / MINUTE);
    Object.assign(slider, { min: end - span.value, max: end });
    slider.value = Math.ceil(wanted / MINUTE);
    slider.ariaValueText = exactTime(wanted);
    if (document.activeElement !== typed) typed.value = wallTime(wanted);
  }

  function setPlaying(value) {
    isPlaying = value;
    play.ariaPressed = value;
    clearTimeout(nextFrame);
  }

  async function fetchAt(moment) {
    const response = await fetch(`${urls.status}?as_of=${isoTime(moment)}`, { signal: AbortSignal.timeout(DEADLINE) });
    if (!response.ok) throw new Error(response.statusText);
    return (await response.json()).facilities;
  }

  /** One request at a time: a drag passes more moments than are worth asking for. */
  async function load() {
    const moment = wanted;
    bar.ariaBusy = isLoading = true;
    const facilities = await fetchAt(moment).catch(() => null);
    bar.ariaBusy = isLoading = false;
    if (wanted === null) return;
    byId("replay-failed").hidden = Boolean(facilities);
    if (facilities) {
      travelTo(moment);
      store.replaceAll(facilities);
      byId("replay-moment").textContent = exactTime(moment);
      keepInAddress(moment);
    }
    if (wanted !== moment) load();
    else if (!facilities || presentTime() - moment < MINUTE) setPlaying(false);
    else if (isPlaying) nextFrame = setTimeout(step, FRAME, 1);
  }

  function show(moment) {
    clearTimeout(nextFrame);
    wanted = Math.floor(Math.min(moment, presentTime()) / 1000) * 1000;
    while (presentTime() - wanted > length() + MINUTE && span.selectedIndex < span.length - 1) span.selectedIndex++;
    [bar.hidden, opener.hidden] = [false, true];
    drawControls();
    if (!isLoading) load();
  }

  const step = (direction) => show(wanted + (direction * length()) / STEPS);

  opener.addEventListener("click", () => {
    show(presentTime());
    slider.focus();
  });
  byId("replay-close").addEventListener("click", () => {
    wanted = null;
    setPlaying(false);
    keepInAddress(null);
    if (isPast()) travelTo(null);
    byId("replay-moment").textContent = "";
    [bar.hidden, opener.hidden] = [true, false];
    opener.focus();
  });
  slider.addEventListener("input", () => show(slider.value * MINUTE));
  typed.addEventListener("change", () => {
    // A year passes through 0002 and 0020 as it is typed.
    if (typed.value && typed.validity.valid) show(fromWallTime(typed.value));
  });
  typed.addEventListener("blur", () => wanted === null || drawControls());
  span.addEventListener("change", () => show(Math.max(wanted, presentTime() - length())));
  byId("replay-earlier").addEventListener("click", () => step(-1));
  byId("replay-later").addEventListener("click", () => step(1));
  play.addEventListener("click", () => {
    setPlaying(!isPlaying);
    if (isPlaying) show(presentTime() - wanted < length() / STEPS ? presentTime() - length() : wanted);
  });

  // For a facility's "Back to the replay", which js/facility/past.js leads to the same filters.
  addEventListener("pagehide", () => wanted === null || sessionStorage.setItem("replay", location.search));

  const asked = Date.parse(new URL(location).searchParams.get("as_of"));
  if (asked >= 0) show(asked);
  else if (location.search.includes("as_of")) keepInAddress(null);
}
