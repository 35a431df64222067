// Makes "Find another hospital" repeat the search that led to the notice, where this tab knows it.

import { recallSearch } from "../nearest/remembered.js";

document.getElementById("current").addEventListener("click", (event) => {
  const link = event.target.closest("a[data-sent-at]");
  const search = link && recallSearch(link.dataset.facility, Date.parse(link.dataset.sentAt));
  if (!search) return;
  event.preventDefault();
  location.assign(`${link.pathname}${search}#again`);
});
