// Starts the app, picks its first screen, and locks it when it leaves the screen.

import { authenticator, startAuthenticator } from "./authenticator.js";
import { isSupported } from "./browser.js";
import { hasUpdate, update } from "./installation.js";
import { issuer, loadIssuer } from "./issuer.js";
import { closeNotifications, subscribe } from "./notifications.js";
import { goHome, isBusy, nameOnShow, onHome } from "./screen.js";
import { openLink, showUnfinished, showWelcome } from "./screens/activation.js";
import { showCode } from "./screens/code.js";
import { explain, showFatal } from "./screens/failures.js";
import { showLock } from "./screens/lock.js";
import { showErased, showNotice } from "./screens/notices.js";
import { lock, readCredentials, state } from "./state.js";
import { startWatching, stopWatching } from "./watch.js";

const IDLE_MS = 5 * 60_000;
/** A reload loses nothing on these screens. */
const AT_REST = ["lock", "suspended", "welcome"];

let idleTimer = 0;

/** @returns {Promise<void>} */
async function showHome() {
  try {
    await readCredentials();
    const unfinished = state.unlocked ? null : await authenticator.unfinishedActivation();
    if (state.wasErased) showErased();
    else if (unfinished && !state.hasDeclinedToFinish) showUnfinished(unfinished);
    else if (!state.credential) await showWelcome();
    else if (state.unlocked) showCode(state.credential, state.unlocked);
    else showLock(state.credential);
    startWatching(explain);
  } catch (error) {
    showFatal(/** @type {Error} */ (error));
  }
}

/**
 * An activation link arrives as the address's fragment, which then leaves the history.
 * @returns {Promise<void>}
 */
async function open() {
  const fragment = location.hash;
  await showHome();
  if (!fragment) return;
  history.replaceState(null, "", location.pathname);
  await openLink(`${issuer.origin}/a${fragment}`);
}

/** @returns {void} */
function lockNow() {
  if (!state.unlocked) return;
  lock();
  // The phone's list of recent apps takes its picture at once.
  document.querySelector("main")?.replaceChildren();
  goHome();
}

/** @returns {void} */
function leave() {
  const isAtRest = state.unlocked || AT_REST.includes(nameOnShow() ?? "");
  const mayReload = hasUpdate() && isAtRest && !isBusy();
  stopWatching();
  lockNow();
  if (mayReload) location.reload();
}

/**
 * What can wait until the first screen is there. Each of these is tried again next time.
 * @returns {Promise<void>}
 */
async function catchUp() {
  const others = state.credentials.filter((each) => each.id !== state.credential?.id);
  const syncs = others.map((each) => authenticator.sync(each.id));
  await Promise.allSettled([update(), closeNotifications(), subscribe(), ...syncs]);
}

/** @returns {void} */
function comeBack() {
  stopWatching();
  startWatching(explain);
  catchUp();
}

/** @returns {void} */
function noteActivity() {
  clearTimeout(idleTimer);
  idleTimer = setTimeout(lockNow, IDLE_MS);
}

/** @returns {Promise<void>} */
async function start() {
  await loadIssuer();
  if (!isSupported()) {
    showNotice({ name: "unsupported", mood: "bad", actions: [] });
    return;
  }
  try {
    await startAuthenticator();
  } catch (error) {
    return showFatal(/** @type {Error} */ (error));
  }
  onHome(showHome);
  addEventListener("hashchange", open);
  addEventListener("online", comeBack);
  addEventListener("pagehide", lockNow);
  addEventListener("click", noteActivity);
  addEventListener("keydown", noteActivity);
  document.addEventListener("visibilitychange", () => (document.hidden ? leave() : comeBack()));
  await open();
  await catchUp();
}

start();
