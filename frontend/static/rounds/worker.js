// The service worker. It keeps the app's own files and nothing else: no page of the site, and nobody's data.
// The server puts `APP` above this text: its version, the address of its page, and its other files.
const CACHE_PREFIX = "valvebook-field-";
const CACHE = CACHE_PREFIX + APP.version;
const LABEL = /^\/valves\/(\d+)\/log\/$/;
// A weak signal may neither answer nor fail.
const LABEL_PATIENCE_MS = 4000;

self.addEventListener("install", (event) => event.waitUntil(keepFiles()));
self.addEventListener("activate", (event) => event.waitUntil(dropOldFiles()));

self.addEventListener("fetch", (event) => {
  const { request } = event;
  const address = new URL(request.url);
  if (request.method !== "GET" || address.origin !== location.origin) return;
  const label = LABEL.exec(address.pathname);
  if (address.pathname === APP.shell) {
    event.respondWith(kept(APP.shell, request));
  } else if (APP.files.includes(address.pathname + address.search)) {
    event.respondWith(kept(request.url, request));
  } else if (request.mode === "navigate" && label) {
    event.respondWith(openLabel(request, label[1]));
  } else if (request.mode === "navigate") {
    event.respondWith(fetch(request).catch(() => Response.redirect(APP.shell)));
  }
});

async function keepFiles() {
  const cache = await caches.open(CACHE);
  await cache.addAll([APP.shell, ...APP.files].map((file) => new Request(file, { cache: "reload" })));
  await self.skipWaiting();
}

async function dropOldFiles() {
  for (const name of await caches.keys()) {
    if (name.startsWith(CACHE_PREFIX) && name !== CACHE) await caches.delete(name);
  }
  await self.clients.claim();
}

async function kept(address, request) {
  return (await caches.match(address, { cacheName: CACHE, ignoreVary: true })) ?? fetch(request);
}

// A printed label holds the address of its valve's log-a-test page. With no network, it opens the valve in the round.
async function openLabel(request, valveId) {
  const tooSlow = new Promise((resolve) => setTimeout(resolve, LABEL_PATIENCE_MS));
  const response = await Promise.race([fetch(request).catch(() => undefined), tooSlow]);
  return response && response.status < 500 ? response : Response.redirect(`${APP.shell}#valve/${valveId}`);
}
