// Moves a page on by itself when the phone has scanned or approved, or the mail has gone out.
// Without this script, the person reloads or presses the button.

// The server holds each question until the step has come, or for 25 seconds.
const PAUSE_MS = 1000;

/**
 * Whether the server could not answer this time, which says nothing of the step.
 * @param {Response} answer
 * @returns {boolean}
 */
function isPassing(answer) {
  return answer.status === 429 || answer.status >= 500;
}

/**
 * Swaps in the page's next step. It does not navigate, so nothing that was typed is lost.
 * @param {string} address
 * @returns {Promise<void>}
 */
async function showNext(address) {
  const answer = await fetch(address);
  if (isPassing(answer)) return;
  const next = new DOMParser().parseFromString(await answer.text(), "text/html");
  const [main, nextMain] = [document, next].map((page) => page.querySelector("main"));
  if (!main || !nextMain) return;
  const [field, nextField] = [main, nextMain].map((it) => it.querySelector("input#code"));
  if (field instanceof HTMLInputElement && nextField instanceof HTMLInputElement) {
    nextField.value = field.value;
  }
  document.title = next.title;
  main.replaceWith(nextMain);
  (nextField instanceof HTMLElement ? nextField : nextMain).focus();
  send();
}

/**
 * Sends a form that needs nothing more from the person.
 * @returns {void}
 */
function send() {
  const form = document.querySelector("form[data-send]");
  if (form instanceof HTMLFormElement) form.submit();
}

/** @returns {Promise<void>} */
async function look() {
  const watched = document.querySelector("[data-watch]");
  const address = watched?.getAttribute("data-watch");
  if (!watched || !address) return;
  try {
    const shown = watched.getAttribute("data-stage");
    const answer = await fetch(`${address}/stage?shown=${shown}`, { cache: "no-store" });
    const hasMoved = (await answer.text()) !== shown;
    if (hasMoved && !isPassing(answer)) await showNext(address);
  } catch {
    // The network may be back at the next look.
  }
  setTimeout(look, PAUSE_MS);
}

send();
setTimeout(look, PAUSE_MS);
