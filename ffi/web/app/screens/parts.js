// Pieces that several screens have.

import { button, element } from "../dom.js";
import { update } from "../installation.js";
import { chooseLanguage, issuer, language, text } from "../issuer.js";

/** @import { Child } from "../dom.js" */

/**
 * @param {string} id
 * @param {"good" | "note"} mood
 * @param {Child[]} children
 * @returns {HTMLElement} hidden until a screen shows it
 */
export function banner(id, mood, ...children) {
  return element("div", { id, class: `banner ${mood}`, role: "status", hidden: "" }, ...children);
}

/**
 * A button for each other language.
 * @param {() => unknown} redraw
 * @returns {HTMLElement}
 */
export function languages(redraw) {
  const others = issuer.languages.filter((each) => each !== language);
  const buttons = others.map((other) => {
    const choose = button(`language-${other.tag}`, "link", other.name, () => {
      chooseLanguage(other);
      update();
      redraw();
    });
    choose.lang = other.tag;
    return choose;
  });
  const attributes = { class: "languages", role: "group", "aria-label": text("language") };
  return element("div", attributes, ...buttons);
}

/**
 * @param {number} ms
 * @returns {string} such as 1:05
 */
export function minutesAndSeconds(ms) {
  const seconds = Math.max(0, Math.ceil(ms / 1000));
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

/**
 * Calls `draw` now and several times a second, for as long as a screen is on show.
 * @param {AbortSignal} signal
 * @param {() => void} draw
 * @returns {void}
 */
export function tick(signal, draw) {
  const timer = setInterval(draw, 200);
  signal.addEventListener("abort", () => clearInterval(timer));
  draw();
}
