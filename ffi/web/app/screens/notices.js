// Screens that say what happened and what to do.

import { mark } from "../browser.js";
import { actions, button, element, emblem, paragraphs } from "../dom.js";
import { text } from "../issuer.js";
import { goHome, show } from "../screen.js";
import { state } from "../state.js";

/**
 * @import { Child } from "../dom.js"
 * @typedef {object} Notice
 * @property {string} name of its message, whose title is `NAME-title`
 * @property {"good" | "bad" | "note"} mood
 * @property {Record<string, string | number>} [values]
 * @property {Child[]} [actions] by default, one that leads home
 * @property {() => unknown} [back]
 */

/**
 * @param {Notice} notice
 * @returns {AbortSignal}
 */
export function showNotice({ name, mood, values, back, actions: buttons }) {
  const done = () => button("done", "primary", text("done"), goHome);
  return show({
    name,
    title: text(`${name}-title`, values),
    emblem: emblem(mood),
    content: [...paragraphs(text(name, values)), actions(...(buttons ?? [done()]))],
    back,
  });
}

/** @returns {void} */
export function showErased() {
  const goOn = () => {
    state.wasErased = false;
    mark(false);
    goHome();
  };
  const again = button("done", "primary", text("add-again"), goOn);
  showNotice({ name: "erased", mood: "note", actions: [again, portalLink()] });
}

/**
 * For a browser in which a credential would be lost.
 * @param {string} name
 * @param {string} [link] an activation's, which must get into the right browser
 * @param {() => unknown} [back]
 * @returns {void}
 */
export function showObstacle(name, link, back) {
  const label = text(link ? "copy-link" : "copy-address");
  const copy = copyButton("secondary", label, () => link ?? location.href);
  showNotice({ name, mood: "note", actions: [copy], back });
}

/**
 * @param {"primary" | "secondary"} look
 * @param {string} label
 * @param {() => string} content
 * @returns {HTMLButtonElement}
 */
export function copyButton(look, label, content) {
  const copy = button("copy", look, label, async () => {
    try {
      await navigator.clipboard.writeText(content());
      copy.textContent = text("copied");
    } catch {
      copy.textContent = text("not-copied");
    }
    setTimeout(() => copy.replaceChildren(label), 2000);
  });
  copy.setAttribute("aria-live", "polite");
  return copy;
}

/** @returns {HTMLElement} */
export function portalLink() {
  const attributes = { id: "portal", class: "link", href: "/phones", target: "_blank" };
  return element("a", attributes, text("open-portal"));
}
