// The Rust core on this browser's services. It alone knows the protocol and the seed.

import { Authenticator } from "./core/cardpass.js";
import { issuer } from "./issuer.js";
import { cancelPrompt } from "./platform/biometrics.js";
import * as database from "./platform/database.js";
import * as keys from "./platform/keys.js";
import { acquire, tryAcquire } from "./platform/locks.js";
import { longPoll, post } from "./platform/network.js";

const VALUE = "credentials";

/** @type {Authenticator} */
export let authenticator;

/**
 * Call it once the issuer and the core's module have been loaded.
 * @returns {void}
 */
export function startAuthenticator() {
  authenticator = new Authenticator(issuer.origin, {
    acquire,
    tryAcquire,
    createSigningKey: keys.createSigningKey,
    sign: keys.sign,
    createWrappingKey: (alias, needsBiometrics) =>
      needsBiometrics ? keys.createBiometricKey(alias, issuer.name) : keys.createPlainKey(alias),
    wrap: keys.wrap,
    unwrap: keys.unwrap,
    deleteKey: keys.deleteKey,
    cancelPrompt,
    load: () => database.get(VALUE),
    save: (data) => database.put(VALUE, data),
    post,
    longPoll,
  });
}
