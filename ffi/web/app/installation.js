// The service worker, updates, and the browser's offer to put the app on the home screen.

import { language } from "./issuer.js";
import { announceChange } from "./state.js";

/** @type {BeforeInstallPromptEvent | undefined} */
let offer;
let isReplaced = false;

addEventListener("beforeinstallprompt", (event) => {
  event.preventDefault();
  offer = /** @type {BeforeInstallPromptEvent} */ (event);
  announceChange();
});

let hasWorker = Boolean(navigator.serviceWorker?.controller);
navigator.serviceWorker?.addEventListener("controllerchange", () => {
  isReplaced = hasWorker;
  hasWorker = true;
});

/**
 * Installs the service worker, or looks for a newer version. The worker learns the language of its
 * notifications from its address.
 * @returns {Promise<void>}
 */
export async function update() {
  try {
    const address = `/app/service-worker.js?language=${language.tag}`;
    await (await navigator.serviceWorker.register(address)).update();
  } catch {
    // Without a network, the version that is stored stays in use.
  }
}

/** @returns {boolean} whether a reload would show a newer version */
export function hasUpdate() {
  return isReplaced;
}

/** @returns {boolean} */
export function canInstall() {
  return offer !== undefined;
}

/** @returns {Promise<void>} */
export async function install() {
  const taken = offer;
  offer = undefined;
  await taken?.prompt();
  announceChange();
}
