// From a QR code or a link to a credential.

import { authenticator } from "../authenticator.js";
import { isInstalled, kindOfPhone, obstacle } from "../browser.js";
import { actions, button, element, emblem, field, form, paragraphs } from "../dom.js";
import { canInstall, install } from "../installation.js";
import { text } from "../issuer.js";
import { isOffered as hasBiometrics } from "../platform/biometrics.js";
import { goHome, show } from "../screen.js";
import { follow, keepOpen, lock, state } from "../state.js";
import { scan } from "./camera.js";
import { attempt, explain } from "./failures.js";
import { askNewPin } from "./keypad.js";
import { showNotice, showObstacle } from "./notices.js";
import { languages } from "./parts.js";

/** @import { UnfinishedActivation } from "../core/cardpass.js" */

const MAX_NAME = 64;

/** @returns {Promise<void>} */
export async function showWelcome() {
  const inTheWay = await obstacle();
  if (inTheWay) return showObstacle(inTheWay);
  const installButton = button("install", "secondary", text("install"), install);
  const signal = show({
    name: "welcome",
    title: text("welcome-title"),
    emblem: emblem("scan"),
    content: [
      ...paragraphs(text("welcome")),
      actions(
        button("scan", "primary", text("scan"), showScanner),
        installButton,
        button("paste", "link", text("use-link"), showLinkForm),
        languages(goHome),
      ),
    ],
  });
  follow(signal, () => {
    installButton.hidden = !canInstall();
  });
}

/**
 * @param {UnfinishedActivation} unfinished
 * @returns {void}
 */
export function showUnfinished({ link, phone_name }) {
  const finish = () => attempt(() => showProtection(link, phone_name));
  const putAside = () => {
    state.hasDeclinedToFinish = true;
    goHome();
  };
  showNotice({
    name: "unfinished",
    mood: "note",
    values: { phone: phone_name },
    actions: [
      button("finish", "primary", text("finish"), finish),
      button("not-now", "link", text("not-now"), putAside),
    ],
  });
}

/** @returns {Promise<void>} */
export async function showScanner() {
  const video = element("video", { autoplay: "", playsinline: "", "aria-hidden": "true" });
  const signal = show({
    name: "scanner",
    title: text("scanner-title"),
    back: goHome,
    content: [
      element("div", { class: "viewfinder" }, video),
      element("p", {}, text("scanner")),
      actions(button("paste", "link", text("use-link"), showLinkForm)),
    ],
  });
  // The camera is off while the app is away.
  document.addEventListener("visibilitychange", () => document.hidden && goHome(), { signal });
  let lastSeen = "";
  try {
    await scan(video, signal, (content) => {
      if (content !== lastSeen) openLink(content);
      lastSeen = content;
    });
  } catch {
    if (!signal.aborted) showNoCamera();
  }
}

/** @returns {void} */
function showNoCamera() {
  showNotice({
    name: "no-camera",
    mood: "note",
    back: goHome,
    actions: [
      button("scan", "primary", text("try-again"), showScanner),
      button("paste", "secondary", text("use-link"), showLinkForm),
    ],
  });
}

/** @returns {void} */
function showLinkForm() {
  const attributes = { id: "link", type: "url", autocomplete: "off", spellcheck: "false" };
  const input = element("input", attributes);
  const goOn = element("button", { class: "primary" }, text("continue"));
  const entry = form("link-form", () => openLink(input.value), field(text("link"), input), goOn);
  const content = [...paragraphs(text("paste")), entry];
  show({ name: "link-entry", title: text("paste-title"), back: goHome, content });
}

/**
 * @param {string} link
 * @returns {Promise<void>}
 */
export async function openLink(link) {
  try {
    authenticator.checkLink(link);
    const inTheWay = await obstacle();
    if (inTheWay) showObstacle(inTheWay, link);
    else await showProtection(link, text(`name-${kindOfPhone()}`));
  } catch (error) {
    await explain(/** @type {Error} */ (error));
  }
}

/**
 * @param {string} link
 * @param {string} phoneName
 * @returns {Promise<void>}
 */
async function showProtection(link, phoneName) {
  lock();
  const attributes = { id: "phone-name", maxlength: String(MAX_NAME), autocomplete: "off" };
  const input = element("input", { ...attributes, value: phoneName });
  const name = () => input.value.trim() || phoneName;
  const byBiometrics = () => attempt(() => activate(link, name(), undefined));
  const byPin = () => {
    const chosenName = name();
    const back = () => showProtection(link, chosenName);
    askNewPin(back, (pin) => activate(link, chosenName, pin));
  };
  const inPrivate = () => showObstacle("private-window", link, () => showProtection(link, name()));
  // A private window is never offered for installation.
  const mayBePrivate = !isInstalled() && !canInstall();
  const offersBiometrics = await hasBiometrics();
  show({
    name: "protection",
    title: text("protection-title"),
    back: goHome,
    content: [
      ...paragraphs(text("protection")),
      field(text("phone-name"), input),
      actions(
        offersBiometrics && button("by-biometrics", "primary", text("by-biometrics"), byBiometrics),
        offersBiometrics && element("p", { class: "hint" }, text("biometrics-hint")),
        button("by-pin", offersBiometrics ? "secondary" : "primary", text("by-pin"), byPin),
        element("p", { class: "hint" }, text("pin-hint")),
        mayBePrivate && button("is-private", "link", text("is-private"), inPrivate),
      ),
    ],
  });
}

/**
 * @param {string} link
 * @param {string} phoneName
 * @param {string | undefined} pin or biometrics
 * @returns {Promise<void>}
 */
async function activate(link, phoneName, pin) {
  await keepOpen(await authenticator.activate(link, phoneName, pin));
  state.wasErased = false;
  state.hasDeclinedToFinish = false;
  // Otherwise the browser may erase the storage when the phone is short of space.
  navigator.storage?.persist?.().catch(() => {});
  goHome();
}
