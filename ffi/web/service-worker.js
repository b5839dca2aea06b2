// Keeps the app's files, so that it opens without a network, and shows push messages.
// The server declares RELEASE above this text. It names one version of all files.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const SCOPE = new URL(worker.registration.scope).pathname;

/**
 * All files arrive, or the version before stays in use.
 * @returns {Promise<void>}
 */
async function install() {
  const cache = await caches.open(RELEASE.folder);
  await cache.addAll(RELEASE.files);
  await worker.skipWaiting();
}

/**
 * The version before this one stays, since an open page may still be loading it.
 * @returns {Promise<void>}
 */
async function activate() {
  const older = (await caches.keys()).filter((name) => name !== RELEASE.folder);
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/**
 * @param {Request} request
 * @returns {Promise<Response>}
 */
async function respond(request) {
  const isPage = new URL(request.url).pathname === SCOPE;
  const wanted = isPage ? `${RELEASE.folder}index.html` : request;
  const own = await caches.match(wanted, { ignoreVary: true, cacheName: RELEASE.folder });
  return own ?? (await caches.match(wanted, { ignoreVary: true })) ?? fetch(request);
}

/**
 * The message holds neither party nor text. The app fetches those once it is open.
 * @returns {Promise<void>}
 */
async function notify() {
  const answer = await respond(new Request(`${RELEASE.folder}issuer.json`));
  /** @type {Issuer} */
  const issuer = await answer.json();
  const tag = new URL(worker.location.href).searchParams.get("language");
  const language = issuer.languages.find((each) => each.tag === tag) ?? issuer.languages[0];
  await worker.registration.showNotification(issuer.name, {
    body: language?.texts.notification,
    lang: language?.tag,
    icon: `${SCOPE}icon.png`,
  });
}

/** @returns {Promise<void>} */
async function openApp() {
  const [open] = await worker.clients.matchAll({ type: "window" });
  await (open ? open.focus() : worker.clients.openWindow(SCOPE));
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => {
  if (event.request.method === "GET") event.respondWith(respond(event.request));
});
worker.addEventListener("push", (event) => event.waitUntil(notify()));
worker.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(openApp());
});
