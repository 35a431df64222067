// Tells the service worker, from every page, who is signed in and which pages to keep.
// Only a page that works offline installs the worker.

const RENEW_EVERY = 60_000;
// Long enough for the server to have stored what a form sent.
const AFTER_A_FORM = 2_000;

const { dataset } = document.getElementById("offline-visit");
// A copy cannot know who is signed in now.
let user = document.documentElement.dataset.savedAt ? null : dataset.user;
const paths = document.querySelector("meta[name=offline-pages]")?.content.split(" ") ?? [];

async function tellWorker() {
  const { active } = await navigator.serviceWorker.ready;
  active.postMessage({ user, paths });
  user = null; // Nor can a page that has been open for a while.
}

// Browsers offer no worker without HTTPS, and some refuse one. The pages then work online only.
if (navigator.serviceWorker) {
  tellWorker();
  addEventListener("online", tellWorker);
  if (paths.length) {
    navigator.serviceWorker.register(dataset.worker).catch(() => null);
    const renewIfVisible = () => document.hidden || tellWorker();
    setInterval(renewIfVisible, RENEW_EVERY);
    document.addEventListener("visibilitychange", renewIfVisible);
    addEventListener("entry-sent", tellWorker);
    addEventListener("submit", ({ target }) => {
      if (target.closest("main")) setTimeout(tellWorker, AFTER_A_FORM);
    });
  }
}
