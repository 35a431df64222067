// Keeps the staff's banners current.

const LOOK_EVERY = 5_000;

const banners = document.getElementById("banners");

// A redirect would be to the sign-in page.
const ask = (url, options) => fetch(url, { ...options, redirect: "error", signal: AbortSignal.timeout(10_000) });
const gist = (part) => part.textContent.trim() + [...part.querySelectorAll("a")].map(({ href }) => href);

async function refresh() {
  const response = await ask(banners.dataset.url).catch(() => null);
  if (!response?.ok) return; // What is shown stays until the next look.
  const { body } = new DOMParser().parseFromString(await response.text(), "text/html");
  if (gist(body) === gist(banners)) return;
  if (banners.querySelector("details[open]")) body.querySelector("details")?.setAttribute("open", "");
  banners.replaceChildren(...body.childNodes);
}

function acknowledge(form) {
  return ask(form.action, { method: "POST", body: new FormData(form), keepalive: true }).then(refresh, refresh);
}

banners.addEventListener("submit", (event) => {
  event.preventDefault();
  acknowledge(event.target);
});

// Whoever goes to answer has seen it.
banners.addEventListener("click", ({ target }) => {
  const form = target.matches("a") && target.parentNode.querySelector("form");
  if (form) acknowledge(form);
});

setInterval(refresh, LOOK_EVERY);
