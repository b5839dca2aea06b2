// The one screen that is on show.

import { button, element, present, setText } from "./dom.js";
import { issuer, text } from "./issuer.js";

/**
 * @import { Child } from "./dom.js"
 * @typedef {object} Screen
 * @property {string} name
 * @property {string} title
 * @property {Child} [emblem] above the title
 * @property {Child[]} content
 * @property {() => unknown} [back]
 * @property {Child[]} [tools] in the header
 */

const HOME = "cardpass-home";
const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const tools = /** @type {HTMLElement} */ (document.getElementById("tools"));

let lifetime = new AbortController();
/** @type {Screen | undefined} */
let shown;

/**
 * @param {Screen} screen
 * @returns {AbortSignal} which is aborted when another screen takes its place
 */
export function show(screen) {
  lifetime.abort();
  lifetime = new AbortController();
  shown = screen;
  const heading = element("h1", { tabindex: "-1" }, screen.title);
  const problem = element("p", { id: "problem", role: "alert" });
  const content = present([screen.emblem, heading, problem, ...screen.content]);
  main.replaceChildren(element("div", { id: screen.name, class: "screen" }, ...content));
  main.removeAttribute("aria-busy");
  const back = screen.back && button("back", "link", text("back"), screen.back);
  tools.replaceChildren(...present([back, ...(screen.tools ?? [])]));
  document.title = `${screen.title} – ${issuer.name}`;
  // One more entry in the history lets the phone's own Back lead to the screen before.
  if (screen.back && !history.state) history.pushState({}, "");
  scrollTo(0, 0);
  heading.focus();
  return lifetime.signal;
}

/** @returns {string | undefined} */
export function nameOnShow() {
  return shown?.name;
}

/**
 * @param {string} message or nothing, to take the last one away
 * @returns {void}
 */
export function showProblem(message) {
  const problem = document.getElementById("problem");
  if (problem) setText(problem, message);
}

/**
 * Runs a screen's action unless one is running, so that a double tap counts once.
 * @param {() => unknown} work
 * @returns {Promise<void>}
 */
export async function whileBusy(work) {
  if (isBusy()) return;
  const { signal } = lifetime;
  main.setAttribute("aria-busy", "true");
  showProblem("");
  try {
    await work();
  } finally {
    if (!signal.aborted) main.removeAttribute("aria-busy");
  }
}

/** @returns {boolean} */
export function isBusy() {
  return main.hasAttribute("aria-busy");
}

/**
 * Leads to the screen that fits what is stored now.
 * @returns {void}
 */
export function goHome() {
  dispatchEvent(new Event(HOME));
}

/**
 * @param {() => unknown} showHome
 * @returns {void}
 */
export function onHome(showHome) {
  addEventListener(HOME, () => showHome());
}

addEventListener("popstate", () => {
  // A link that is opened in the running app comes this way too.
  if (!location.hash) shown?.back?.();
});
