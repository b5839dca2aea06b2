// Keeps the standing and the approvals up to date while the app is on the screen, by long poll.

import { authenticator } from "./authenticator.js";
import { endLongPoll } from "./platform/network.js";
import { announceChange, state } from "./state.js";

// A busy issuer answers a long poll at once, so polls are at least this far apart.
const PAUSE_MS = 2000;
const MAX_RETRY_MS = 30_000;

/** @type {{credential: string} | undefined} */
let current;

/**
 * On a line that hangs, a request for each return to the app would queue up before the PIN's.
 * @type {Promise<unknown>}
 */
let lastStatus = Promise.resolve();

/**
 * Watches the credential that is in use, unless that is being done.
 * @param {(error: Error) => void} onFailure for all but a missing network
 * @returns {void}
 */
export function startWatching(onFailure) {
  const credential = document.hidden ? undefined : state.credential?.id;
  if (credential === current?.credential) return;
  stopWatching();
  if (!credential) return;
  current = { credential };
  watch(current, onFailure);
}

/** @returns {void} */
export function stopWatching() {
  current = undefined;
  endLongPoll();
}

/**
 * @param {{credential: string}} own
 * @param {(error: Error) => void} onFailure
 * @returns {Promise<void>}
 */
async function watch(own, onFailure) {
  let retryMs = PAUSE_MS;
  while (own === current) {
    try {
      await lastStatus;
      if (own !== current) return;
      const reading = readStatus(own.credential);
      lastStatus = reading.catch(() => {});
      const revision = await reading;
      retryMs = PAUSE_MS;
      await waitForChange(own, revision);
    } catch (thrown) {
      const error = /** @type {Error} */ (thrown);
      if (error.name !== "Unreachable") {
        if (own === current) current = undefined;
        if (own.credential === state.credential?.id) onFailure(error);
      } else if (own === current) {
        state.isOffline = true;
        announceChange();
        await sleep(retryMs);
        retryMs = Math.min(retryMs * 2, MAX_RETRY_MS);
      }
    }
  }
}

/**
 * @param {string} credential
 * @returns {Promise<string>} its revision
 */
async function readStatus(credential) {
  const { standing, approvals, revision } = await authenticator.status(credential);
  if (state.credential?.id === credential) {
    state.credential.standing = standing;
    state.approvals = approvals.map((each) => ({ ...each, endsAt: Date.now() + each.ms_left }));
    state.isOffline = false;
    announceChange();
  }
  return revision ?? "";
}

/**
 * @param {{credential: string}} own
 * @param {string} revision
 * @returns {Promise<void>}
 */
async function waitForChange(own, revision) {
  while (own === current) {
    const pause = sleep(PAUSE_MS);
    if (await authenticator.waitForChange(own.credential, revision)) return;
    await pause;
  }
}

/**
 * @param {number} ms
 * @returns {Promise<void>}
 */
function sleep(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
