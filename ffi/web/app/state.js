// What the app knows while it is open.

import { authenticator } from "./authenticator.js";
import { isMarked, mark } from "./browser.js";

/** @import { Approval, Credential, Unlocked } from "./core/cardpass.js" */

// A biometric prompt can cover the app, and its answer can come before the app is back.
const RETURN_MS = 1000;

export const state = {
  /** @type {Credential[]} */
  credentials: [],
  /**
   * The one that is in use.
   * @type {Credential | undefined}
   */
  credential: undefined,
  /** @type {Unlocked | undefined} */
  unlocked: undefined,
  /** @type {(Approval & {endsAt: number})[]} */
  approvals: [],
  isOffline: false,
  /** Whether the browser has erased a credential, and the person is yet to be told. */
  wasErased: false,
  /** Whether the person has put an unfinished activation aside. */
  hasDeclinedToFinish: false,
};

const changes = new EventTarget();

/**
 * Calls `draw` now and after each change, for as long as a screen is on show.
 * @param {AbortSignal} signal
 * @param {() => void} draw
 * @returns {void}
 */
export function follow(signal, draw) {
  changes.addEventListener("change", draw, { signal });
  draw();
}

/** @returns {void} */
export function announceChange() {
  changes.dispatchEvent(new Event("change"));
}

/**
 * Reads the storage. The credential in use stays so, and otherwise the newest is taken.
 * @returns {Promise<void>}
 */
export async function readCredentials() {
  const credentials = await authenticator.credentials();
  const hadNone = state.credentials.length === 0;
  if (hadNone && credentials.length === 0 && isMarked()) state.wasErased = true;
  else mark(credentials.length > 0);
  state.credentials = credentials;
  const same = credentials.find((each) => each.id === state.credential?.id);
  const newestActive = credentials.findLast((each) => each.standing !== "suspended");
  use(same ?? newestActive ?? credentials.at(-1));
}

/**
 * @param {Credential | undefined} credential
 * @returns {void}
 */
export function use(credential) {
  if (credential?.id !== state.credential?.id) {
    lock();
    state.approvals = [];
  }
  state.credential = credential;
}

/**
 * Keeps a credential open, unless the app has left the screen while it was being unlocked.
 * @param {Unlocked} unlocked
 * @returns {Promise<void>}
 */
export async function keepOpen(unlocked) {
  if (document.hidden) await new Promise((resolve) => setTimeout(resolve, RETURN_MS));
  lock();
  use(unlocked.credential());
  state.unlocked = unlocked;
  if (document.hidden) lock();
}

/** @returns {void} */
export function lock() {
  state.unlocked?.lock();
  state.unlocked = undefined;
}
