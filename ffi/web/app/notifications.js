// Subscribing to Web Push, by which the issuer says that an approval waits.

import { authenticator } from "./authenticator.js";
import { issuer } from "./issuer.js";
import { state } from "./state.js";

/** @returns {NotificationPermission | "unsupported"} */
export function permission() {
  const isSupported = "PushManager" in window && "Notification" in window;
  return isSupported ? Notification.permission : "unsupported";
}

/**
 * Safari asks only in the course of a tap.
 * @returns {Promise<void>}
 */
export async function turnOn() {
  await Notification.requestPermission();
  await subscribe();
}

/**
 * Tells the issuer the present subscription, which a browser may replace at any time.
 * @returns {Promise<void>}
 */
export async function subscribe() {
  if (permission() !== "granted" || state.credentials.length === 0) return;
  const { pushManager } = await navigator.serviceWorker.ready;
  const options = { userVisibleOnly: true, applicationServerKey: issuer.pushKey };
  const { endpoint = "", keys = {} } = (await pushManager.subscribe(options)).toJSON();
  const subscription = { endpoint, p256dh: keys.p256dh ?? "", auth: keys.auth ?? "" };
  for (const credential of state.credentials) {
    await authenticator.setWebPush(credential.id, subscription);
  }
}

/**
 * The open app shows the approvals itself.
 * @returns {Promise<void>}
 */
export async function closeNotifications() {
  const registration = await navigator.serviceWorker?.getRegistration();
  for (const notification of (await registration?.getNotifications?.()) ?? []) notification.close();
}
