// The phone's own lock, through a passkey with WebAuthn's PRF extension. The passkey gives a
// secret only after the phone has recognised its owner. The issuer never sees it.

/** @import { Bytes } from "../core/cardpass.js" */

const PRF_INPUT = new TextEncoder().encode("cardpass wrapping key");
const ES256 = -7;
const RS256 = -257;

/** @type {AbortController | undefined} */
let prompting;

/** @returns {Promise<boolean>} */
export async function isOffered() {
  try {
    const capabilities = await PublicKeyCredential.getClientCapabilities();
    const hasLock = await PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable();
    return hasLock && capabilities["extension:prf"] === true;
  } catch {
    return false;
  }
}

/**
 * @param {string} name what the phone's list of passkeys calls it
 * @returns {Promise<{passkey: ArrayBuffer, secret: BufferSource}>}
 */
export async function enrol(name) {
  /** @type {PublicKeyCredentialCreationOptions} */
  const publicKey = {
    rp: { name },
    user: { id: random(), name, displayName: name },
    challenge: random(),
    pubKeyCredParams: [ES256, RS256].map((alg) => ({ type: "public-key", alg })),
    // Android gives PRF only to a discoverable credential.
    authenticatorSelection: {
      authenticatorAttachment: "platform",
      residentKey: "required",
      userVerification: "required",
    },
    extensions: { prf: { eval: { first: PRF_INPUT } } },
  };
  const made = await prompt((signal) => navigator.credentials.create({ publicKey, signal }));
  const prf = made.getClientExtensionResults().prf;
  if (!prf?.enabled) {
    forget(made.rawId);
    throw new DOMException("the passkey has no PRF", "BiometricsUnavailable");
  }
  return { passkey: made.rawId, secret: prf.results?.first ?? (await secretOf(made.rawId)) };
}

/**
 * @param {ArrayBuffer} passkey
 * @returns {Promise<BufferSource>}
 */
export async function secretOf(passkey) {
  /** @type {PublicKeyCredentialRequestOptions} */
  const publicKey = {
    challenge: random(),
    allowCredentials: [{ type: "public-key", id: passkey, transports: ["internal"] }],
    userVerification: "required",
    extensions: { prf: { eval: { first: PRF_INPUT } } },
  };
  const used = await prompt((signal) => navigator.credentials.get({ publicKey, signal }));
  const secret = used.getClientExtensionResults().prf?.results?.first;
  if (!secret) throw new DOMException("the passkey gave no secret", "BiometricsUnavailable");
  return secret;
}

/**
 * Asks the phone to drop a passkey, where the browser can.
 * @param {ArrayBuffer} passkey
 * @returns {void}
 */
export function forget(passkey) {
  const base64 = btoa(String.fromCharCode(...new Uint8Array(passkey)));
  const credentialId = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const signal = { rpId: location.hostname, credentialId };
  PublicKeyCredential.signalUnknownCredential?.(signal).catch(() => {});
}

/** @returns {void} */
export function cancelPrompt() {
  prompting?.abort();
}

/**
 * @param {(signal: AbortSignal) => Promise<Credential | null>} ask
 * @returns {Promise<PublicKeyCredential>}
 */
async function prompt(ask) {
  prompting = new AbortController();
  try {
    return /** @type {PublicKeyCredential} */ (await ask(prompting.signal));
  } catch (error) {
    // A browser does not say whether the person gave up, failed or has lost the passkey.
    const { name, message } = /** @type {Error} */ (error);
    const isCancelled = name === "NotAllowedError" || name === "AbortError";
    throw new DOMException(message, isCancelled ? "Cancelled" : "BiometricsUnavailable");
  }
}

/** @returns {Bytes} */
function random() {
  return crypto.getRandomValues(new Uint8Array(32));
}
