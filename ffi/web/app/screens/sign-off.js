// Ending a credential from the phone. It needs no unlocking, so it also helps after a forgotten PIN.

import { authenticator } from "../authenticator.js";
import { button } from "../dom.js";
import { text } from "../issuer.js";
import { goHome } from "../screen.js";
import { readCredentials } from "../state.js";
import { attempt } from "./failures.js";
import { showNotice } from "./notices.js";

/** @import { Credential } from "../core/cardpass.js" */

/**
 * @param {Credential} credential
 * @returns {void}
 */
export function showSignOff(credential) {
  const values = { phone: credential.phone_name };
  const signOff = async () => {
    const name = await end(credential);
    await readCredentials();
    showNotice({ name, mood: "good", values });
  };
  showNotice({
    name: "sign-off",
    mood: "note",
    values,
    back: goHome,
    actions: [
      button("confirm", "danger", text("sign-off-button", values), () => attempt(signOff)),
      button("keep", "link", text("keep"), goHome),
    ],
  });
}

/**
 * An issuer that does not know the credential, as after a restore, cannot end it.
 * @param {Credential} credential
 * @returns {Promise<"signed-off" | "forgotten">}
 */
async function end(credential) {
  try {
    await authenticator.signOff(credential.id);
    return "signed-off";
  } catch (error) {
    if (!["Refused", "KeyLost"].includes(/** @type {Error} */ (error).name)) throw error;
    await authenticator.forget(credential.id);
    return "forgotten";
  }
}
