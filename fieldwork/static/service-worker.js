// Keeps the interviewer's page and its files, one release at a time. The server prepends RELEASE.
const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const APP = "/interview/";
const PATIENCE_MS = 4000;

worker.addEventListener("install", (event) => {
  const requests = [APP, ...RELEASE.files].map((address) => new Request(address, { cache: "reload" }));
  event.waitUntil(
    caches
      .open(RELEASE.name)
      .then((cache) => cache.addAll(requests))
      .then(() => worker.skipWaiting()),
  );
});

worker.addEventListener("activate", (event) => {
  event.waitUntil(dropOlderReleases().then(() => worker.clients.claim()));
});

worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const { pathname } = new URL(request.url);
  if (request.method !== "GET") return;
  if (pathname === APP || RELEASE.files.includes(pathname)) {
    event.respondWith(
      caches.match(pathname, { cacheName: RELEASE.name }).then((kept) => kept ?? fetch(request)),
    );
  } else if (pathname === "/" && request.mode === "navigate") {
    event.respondWith(frontPage(request));
  }
});

async function dropOlderReleases() {
  for (const name of await caches.keys()) {
    if (name !== RELEASE.name) await caches.delete(name);
  }
}

/**
 * The site's own address leads to the interviews when the server does not answer.
 * @param {Request} request
 */
async function frontPage(request) {
  const fallback = Response.redirect(APP);
  const answer = fetch(request).then(
    (response) => (response.status >= 502 ? fallback : response),
    () => fallback,
  );
  return Promise.race([answer, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, fallback))]);
}
