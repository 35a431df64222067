// The service worker. It keeps copies of a hospital's own page and its report form, and shows one
// only when the server does not answer. `board/offline/views.py` supplies `self.site`.

const { assets, version, signOut } = self.site;
const USER_PAGE = new RegExp(self.site.userPages);
const LINK_PAGE = new RegExp(self.site.linkPages);
const ASSETS = `assets ${version}`;
const COPIES = "copies";
// A commander who reports for many hospitals keeps only the last few.
const MOST_COPIES = 6;
const PAGE_PATIENCE = 5_000;
const COPY_PATIENCE = 20_000;
const CHECK_EVERY = 60_000;

/** The ids of the windows that show a copy. Their files need not wait for the network to fail. */
const windowsWithCopies = new Set();
/** This rises when copies are deleted, so that a fetch already under way cannot put one back. */
let deletions = 0;
let lastUser = null;

const isFailure = (response) => response.status >= 500 || [408, 429].includes(response.status);
const hasExpired = (copy) => Number(copy.headers.get("Offline-Expires")) <= Date.now();

async function listCopies() {
  const cache = await caches.open(COPIES);
  const requests = await cache.keys();
  const found = await Promise.all(
    requests.map(async ({ url }) => ({
      path: new URL(url).pathname,
      copy: await cache.match(url, { ignoreVary: true }),
    })),
  );
  return found.filter(({ copy }) => copy);
}

async function deleteCopies(shouldGo) {
  const cache = await caches.open(COPIES);
  for (const { path, copy } of await listCopies()) {
    if (shouldGo(copy, path)) await cache.delete(path, { ignoreVary: true });
  }
}

/** Deletes the copy of a page that the server has refused, and of the page that goes with it. */
function deleteRefused(path) {
  const ownerOf = (one) => one.split("/", 3).join("/");
  return deleteCopies((_, other) => ownerOf(other) === ownerOf(path));
}

/** Fetches a new copy. The old one stays only if the server could not answer. */
async function saveCopy(path) {
  const deletionsBefore = deletions;
  const response = await fetch(path, {
    headers: { "Offline-Copy": Date.now() },
    // A link's copy outlasts a session, so it must hold nothing of whoever is signed in.
    credentials: LINK_PAGE.test(path) ? "omit" : "same-origin",
    redirect: "manual",
    signal: AbortSignal.timeout(COPY_PATIENCE),
  }).catch(() => null);
  if (!response || isFailure(response)) return;
  const cache = await caches.open(COPIES);
  if (!response.headers.has("Offline-Expires")) await cache.delete(path, { ignoreVary: true });
  else if (deletions === deletionsBefore) await cache.put(path, response);
}

/** Renews the copies of at least an age, which also finds out those that are no longer allowed. */
async function renewCopies(age) {
  await deleteCopies(hasExpired);
  for (const { path, copy } of await listCopies()) {
    if (Math.abs(Date.now() - copy.headers.get("Offline-Saved")) >= age) await saveCopy(path);
  }
}

async function keepPages(paths) {
  await Promise.all(paths.map(saveCopy));
  const surplus = (await listCopies()).slice(0, -MOST_COPIES).map(({ path }) => path);
  await deleteCopies((_, path) => surplus.includes(path));
}

/** Acts on a page's message. Its `user` is "" if nobody is signed in, and null if it cannot tell. */
async function noteVisit({ user, paths }) {
  if (user !== null) {
    if (user !== lastUser) deletions += 1;
    lastUser = user;
    await deleteCopies((copy) => !["", user].includes(copy.headers.get("Offline-User")));
  }
  await keepPages(paths);
  // A page that is kept reports in every minute; any other is a chance to check on all copies.
  await renewCopies(paths.length ? CHECK_EVERY : 0);
}

async function openPage(event, path) {
  const answer = fetch(event.request).then(async (response) => {
    if (!response.ok && !isFailure(response)) {
      deletions += 1;
      await deleteRefused(path);
    }
    return response;
  });
  event.waitUntil(answer.catch(() => null));
  const tooLate = new Promise((resolve) => setTimeout(resolve, PAGE_PATIENCE));
  const response = await Promise.race([answer, tooLate]).catch(() => null);
  if (response && !isFailure(response)) return response;
  await deleteCopies(hasExpired);
  const copy = await caches.match(path, { cacheName: COPIES, ignoreVary: true });
  if (copy) windowsWithCopies.add(event.resultingClientId);
  return copy ?? answer;
}

async function openAsset({ request, clientId }, path) {
  const findKept = () => caches.match(path, { cacheName: ASSETS, ignoreVary: true });
  if (windowsWithCopies.has(clientId)) return (await findKept()) ?? fetch(request);
  return fetch(request).catch(async () => (await findKept()) ?? Response.error());
}

async function install() {
  const cache = await caches.open(ASSETS);
  await cache.addAll(assets.map((url) => new Request(url, { cache: "no-cache" })));
  await self.skipWaiting();
}

async function activate() {
  for (const name of await caches.keys()) {
    if (![ASSETS, COPIES].includes(name)) await caches.delete(name);
  }
  await self.clients.claim();
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("message", (event) => event.waitUntil(noteVisit(event.data)));

self.addEventListener("fetch", (event) => {
  const { method, mode, url } = event.request;
  const { origin, pathname: path } = new URL(url);
  if (origin !== self.location.origin) return;
  if (method === "POST" && path === signOut) {
    // This holds even if the server is never reached.
    deletions += 1;
    event.waitUntil(caches.delete(COPIES));
  } else if (method === "GET" && assets.includes(path)) {
    event.respondWith(openAsset(event, path));
  } else if (method === "GET" && mode === "navigate") {
    if (USER_PAGE.test(path) || LINK_PAGE.test(path)) event.respondWith(openPage(event, path));
  }
});
