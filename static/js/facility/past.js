// Stops the page's clock at the moment replayed, so that ages count back from it, and leads back to
// the replay with the filters that it had.

import { travelTo } from "../clock.js";

const moment = Date.parse(document.getElementById("past-moment").dateTime);
travelTo(moment);

const replay = new URLSearchParams(sessionStorage.getItem("replay") ?? "");
if (Date.parse(replay.get("as_of")) === moment)
  document.getElementById("back-to-replay").search = replay;
