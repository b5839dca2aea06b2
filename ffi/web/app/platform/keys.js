// The key store: WebCrypto's keys, which a script can use but not read.

import * as biometrics from "./biometrics.js";
import * as database from "./database.js";

/**
 * @import { Bytes } from "../core/cardpass.js"
 * @typedef {{key: CryptoKey} | {passkey: ArrayBuffer}} Entry
 */

const NONCE_BYTES = 12;

/**
 * The key of a passkey that was just made, so that its first use needs no second prompt.
 * @type {{alias: string, key: CryptoKey} | undefined}
 */
let justEnrolled;

/**
 * @param {string} alias
 * @returns {Promise<Bytes>}
 */
export async function createSigningKey(alias) {
  const algorithm = { name: "ECDSA", namedCurve: "P-256" };
  const pair = await crypto.subtle.generateKey(algorithm, false, ["sign"]);
  await database.put(alias, { key: pair.privateKey });
  return new Uint8Array(await crypto.subtle.exportKey("raw", pair.publicKey));
}

/**
 * @param {string} alias
 * @param {Bytes} message
 * @returns {Promise<Bytes>}
 */
export async function sign(alias, message) {
  const algorithm = { name: "ECDSA", hash: "SHA-256" };
  return new Uint8Array(await crypto.subtle.sign(algorithm, await keyOf(alias), message));
}

/**
 * @param {string} alias
 * @returns {Promise<void>}
 */
export async function createPlainKey(alias) {
  const algorithm = { name: "AES-GCM", length: 256 };
  const key = await crypto.subtle.generateKey(algorithm, false, ["encrypt", "decrypt"]);
  await database.put(alias, { key });
}

/**
 * @param {string} alias
 * @param {string} name
 * @returns {Promise<void>}
 */
export async function createBiometricKey(alias, name) {
  const { passkey, secret } = await biometrics.enrol(name);
  await database.put(alias, { passkey });
  justEnrolled = { alias, key: await importKey(secret) };
}

/**
 * @param {string} alias
 * @param {Bytes} plain
 * @returns {Promise<Bytes>}
 */
export async function wrap(alias, plain) {
  const key = justEnrolled?.alias === alias ? justEnrolled.key : await keyOf(alias);
  justEnrolled = undefined;
  const iv = crypto.getRandomValues(new Uint8Array(NONCE_BYTES));
  const ciphertext = await crypto.subtle.encrypt({ name: "AES-GCM", iv }, key, plain);
  plain.fill(0);
  return new Uint8Array([...iv, ...new Uint8Array(ciphertext)]);
}

/**
 * @param {string} alias
 * @param {Bytes} wrapped
 * @returns {Promise<Bytes>}
 */
export async function unwrap(alias, wrapped) {
  const algorithm = { name: "AES-GCM", iv: wrapped.slice(0, NONCE_BYTES) };
  const key = await keyOf(alias);
  return new Uint8Array(await crypto.subtle.decrypt(algorithm, key, wrapped.slice(NONCE_BYTES)));
}

/**
 * @param {string} alias
 * @returns {Promise<void>}
 */
export async function deleteKey(alias) {
  /** @type {Entry | undefined} */
  const entry = await database.get(alias);
  if (entry && "passkey" in entry) biometrics.forget(entry.passkey);
  if (justEnrolled?.alias === alias) justEnrolled = undefined;
  await database.remove(alias);
}

/**
 * @param {string} alias
 * @returns {Promise<CryptoKey>}
 */
async function keyOf(alias) {
  /** @type {Entry | undefined} */
  const entry = await database.get(alias);
  if (!entry) throw new DOMException("the key is gone", "KeyLost");
  return "key" in entry ? entry.key : importKey(await biometrics.secretOf(entry.passkey));
}

/**
 * @param {BufferSource} secret
 * @returns {Promise<CryptoKey>}
 */
function importKey(secret) {
  return crypto.subtle.importKey("raw", secret, "AES-GCM", false, ["encrypt", "decrypt"]);
}
