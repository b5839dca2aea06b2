// The issuer's name and texts, and the language that they are shown in.

const CHOICE = "language";

/** @type {Issuer} */
export let issuer;

/** @type {Language} */
export let language;

/** @returns {Promise<void>} */
export async function loadIssuer() {
  issuer = await (await fetch(new URL("issuer.json", import.meta.url))).json();
  const wanted = [chosen(), ...navigator.languages, issuer.defaultLanguage];
  const offered = wanted.flatMap((tag) => issuer.languages.filter((each) => fits(each, tag)));
  use(/** @type {Language} */ (offered[0]));
}

/**
 * @param {Language} choice
 * @returns {void}
 */
export function chooseLanguage(choice) {
  use(choice);
  localStorage.setItem(CHOICE, choice.tag);
}

/**
 * A message of `locales/app`, without its prefix `app-`.
 * @param {string} name
 * @param {Record<string, string | number>} [values] for its placeholders
 * @returns {string}
 */
export function text(name, values = {}) {
  const message = language.texts[name];
  if (message === undefined) throw new Error(`the message app-${name} is missing`);
  return message.replace(/\{(\w+)\}/g, (whole, key) => String(values[key] ?? whole));
}

/**
 * @param {Language} choice
 * @returns {void}
 */
function use(choice) {
  language = choice;
  document.documentElement.lang = choice.tag;
}

/**
 * @param {Language} offered
 * @param {string} wanted
 * @returns {boolean}
 */
function fits(offered, wanted) {
  return offered.tag === wanted || offered.tag.split("-")[0] === wanted.split("-")[0];
}

/** @returns {string} */
function chosen() {
  try {
    return localStorage.getItem(CHOICE) ?? "";
  } catch {
    // The browser forbids all storage, which a later screen says.
    return "";
  }
}
