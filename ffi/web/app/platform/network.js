// Requests to the issuer, which is the site that served the app.

/** @import { Bytes, HttpAnswer } from "../core/cardpass.js" */

const REQUEST_MS = 20_000;
const LONG_POLL_MS = 40_000;

/** @type {AbortController | undefined} */
let polling;

/**
 * @param {string} url
 * @param {Bytes} body
 * @param {AbortSignal} signal
 * @returns {Promise<HttpAnswer>}
 */
async function send(url, body, signal) {
  const answer = await fetch(new URL(url).pathname, {
    method: "POST",
    headers: { "content-type": "application/json" },
    credentials: "omit",
    redirect: "error",
    body,
    signal,
  });
  return { status: answer.status, body: new Uint8Array(await answer.arrayBuffer()) };
}

/**
 * @param {string} url
 * @param {Bytes} body
 * @returns {Promise<HttpAnswer>}
 */
export function post(url, body) {
  return send(url, body, AbortSignal.timeout(REQUEST_MS));
}

/**
 * It takes the place of any earlier one, since a browser opens only a few connections.
 * @param {string} url
 * @param {Bytes} body
 * @returns {Promise<HttpAnswer>}
 */
export function longPoll(url, body) {
  endLongPoll();
  const own = new AbortController();
  polling = own;
  setTimeout(() => own.abort(), LONG_POLL_MS);
  return send(url, body, own.signal);
}

/** @returns {void} */
export function endLongPoll() {
  polling?.abort();
}
