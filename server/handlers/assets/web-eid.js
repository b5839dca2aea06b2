// Has the Web eID extension sign the page's challenge with the card, and posts the token.

const ACTION = "web-eid:authenticate";
/** The version of web-eid.js whose messages these are. */
const LIBRARY_VERSION = "2.0.0";
/** An extension that is installed says so within this time. */
const SIGN_OF_LIFE_MS = 2000;

/**
 * @param {HTMLFormElement} form
 * @param {HTMLButtonElement} button
 * @returns {void}
 */
function attach(form, button) {
  const [challenge, token] = ["challenge", "token"].map((name) => form.elements.namedItem(name));
  if (!(challenge instanceof HTMLInputElement && token instanceof HTMLInputElement)) return;
  let silence = 0;

  /** @type {(trouble?: string) => void} */
  const show = (trouble) => {
    for (const id of ["web-eid-missing", "web-eid-failed"]) {
      document.getElementById(id)?.toggleAttribute("hidden", id !== trouble);
    }
    button.disabled = trouble === undefined;
  };

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    show();
    silence = window.setTimeout(() => show("web-eid-missing"), SIGN_OF_LIFE_MS);
    const request = {
      action: ACTION,
      libraryVersion: LIBRARY_VERSION,
      challengeNonce: challenge.value,
      options: { lang: document.documentElement.lang },
    };
    window.postMessage(request, window.location.origin);
  });

  window.addEventListener("message", ({ source, data }) => {
    if (source !== window || !String(data?.action).startsWith(`${ACTION}-`)) return;
    window.clearTimeout(silence);
    if (data.action === `${ACTION}-success`) {
      const { unverifiedCertificate, algorithm, signature, format } = data;
      token.value = JSON.stringify({ unverifiedCertificate, algorithm, signature, format });
      form.submit();
    } else if (data.action === `${ACTION}-failure`) {
      const isMissing = data.error?.code === "ERR_WEBEID_NATIVE_UNAVAILABLE";
      show(isMissing ? "web-eid-missing" : "web-eid-failed");
    }
  });
  button.disabled = false;
}

const form = document.querySelector("form#web-eid");
const button = form?.querySelector("button");
if (form instanceof HTMLFormElement && button) attach(form, button);
