// The PIN's keypad. It is no form field, so no password manager or keyboard ever stores a PIN.

import { authenticator } from "../authenticator.js";
import { element } from "../dom.js";
import { text } from "../issuer.js";
import { isBusy, show, showProblem } from "../screen.js";
import { attempt } from "./failures.js";

/**
 * @import { Child } from "../dom.js"
 * @typedef {object} Question
 * @property {string} name
 * @property {string} title
 * @property {Child[]} [above]
 * @property {Child[]} [below]
 * @property {() => unknown} [back]
 * @property {(pin: string) => unknown} onPin
 */

const PIN_DIGITS = 6;
const ERASE = "Backspace";

/**
 * @param {Question} question
 * @returns {AbortSignal}
 */
export function askPin({ name, title, above = [], below = [], back, onPin }) {
  let typed = "";
  const dots = Array.from({ length: PIN_DIGITS }, () => element("span", {}));
  const count = element("span", { class: "unseen", role: "status" });

  /** @type {(digits: string) => void} */
  const set = (digits) => {
    typed = digits;
    for (const [place, dot] of dots.entries()) dot.classList.toggle("filled", place < typed.length);
    count.textContent = typed ? text("pin-progress", { count: typed.length }) : "";
  };
  /** @type {(key: string) => Promise<void>} */
  const press = async (key) => {
    if (isBusy()) return;
    set(key === ERASE ? typed.slice(0, -1) : typed + key);
    if (typed.length < PIN_DIGITS) return;
    await attempt(() => onPin(typed));
    set("");
  };

  const keys = [..."1234567890", ERASE].map((key) => keyButton(key, () => press(key)));
  const entry = element(
    "div",
    { class: "pin", role: "group", "aria-label": text("pin") },
    element("div", { class: "dots" }, ...dots),
    count,
    element("div", { class: "keypad" }, ...keys),
  );
  const content = [...above, entry, ...below];
  const signal = show({ name, title, back, content });
  /** @type {(event: KeyboardEvent) => void} */
  const onKey = (event) => {
    if (/^\d$/.test(event.key) || event.key === ERASE) press(event.key);
  };
  addEventListener("keydown", onKey, { signal });
  document.addEventListener("visibilitychange", () => isBusy() || set(""), { signal });
  return signal;
}

/**
 * Asks for a new PIN, twice.
 * @param {() => unknown} back
 * @param {(pin: string) => unknown} onChosen
 * @returns {void}
 */
export function askNewPin(back, onChosen) {
  const again = () => askNewPin(back, onChosen);
  /** @type {(first: string) => void} */
  const confirm = (first) => {
    authenticator.checkNewPin(first);
    askPin({
      name: "repeat-pin",
      title: text("repeat-pin-title"),
      above: [element("p", {}, text("repeat-pin"))],
      back: again,
      onPin: (second) => {
        if (second === first) return onChosen(first);
        again();
        showProblem(text("pins-differ"));
      },
    });
  };
  const above = [element("p", {}, text("new-pin"))];
  askPin({ name: "new-pin", title: text("new-pin-title"), above, back, onPin: confirm });
}

/**
 * @param {string} key
 * @param {() => unknown} press
 * @returns {HTMLButtonElement}
 */
function keyButton(key, press) {
  const made = element("button", { type: "button", "data-key": key }, key !== ERASE && key);
  if (key === ERASE) made.setAttribute("aria-label", text("erase-digit"));
  made.addEventListener("click", () => press());
  return made;
}
