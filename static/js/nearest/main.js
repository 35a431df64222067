// The Nearest page: the form is the question, the address holds it, and the answer follows it.

import { byId } from "../board/dom.js";
import { followAnswer } from "./answer.js";
import { showMap } from "./map.js";
import { listNeeds, watchNeeds } from "./needs.js";
import { rememberSearch } from "./remembered.js";

const form = byId("question");
const { at, limit } = form.elements;

const map = showMap({ onPick: (lat, lon) => setPosition(lat, lon, { reframe: false }) });
const refresh = followAnswer({ onDrawn: map.draw });

function ask({ reframe = true } = {}) {
  const query = new URLSearchParams([...listNeeds(form), ...new FormData(form)].filter(([, value]) => value));
  const search = String(query) && `?${query}`.replaceAll("%2C", ",");
  if (search === location.search) return;
  history.replaceState(null, "", location.pathname + search);
  map.reframeNext(reframe);
  refresh();
}

function setPosition(lat, lon, options) {
  at.value = `${lat.toFixed(5)}, ${lon.toFixed(5)}`;
  byId("not-located").hidden = byId("earlier-position").hidden = true;
  ask(options);
}

watchNeeds(form, { onChange: ask });

byId("locate").addEventListener("click", async ({ currentTarget: button }) => {
  button.ariaBusy = true;
  const options = { enableHighAccuracy: true, timeout: 10_000, maximumAge: 30_000 };
  await new Promise((found, failed) => navigator.geolocation.getCurrentPosition(found, failed, options)).then(
    ({ coords }) => setPosition(coords.latitude, coords.longitude),
    () => (byId("not-located").hidden = false),
  );
  button.ariaBusy = false;
});

byId("answer").addEventListener("click", ({ target }) => {
  if (target.closest(".notify")) rememberSearch(target.closest(".found").dataset.id);
  if (target.dataset.place) {
    at.value = target.dataset.place;
    ask();
  }
  if (!target.dataset.limit) return;
  limit.value = target.dataset.limit;
  ask({ reframe: false });
});

form.addEventListener("change", () => ask());
form.addEventListener("submit", (event) => {
  event.preventDefault();
  ask();
});
at.addEventListener("input", ({ inputType }) => inputType === "insertFromPaste" && ask());
at.addEventListener("input", () => (byId("earlier-position").hidden = true));

byId("earlier-position").hidden = !(location.hash === "#again" && at.value);
map.draw();
