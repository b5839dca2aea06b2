// Making elements. Text only ever becomes text nodes, so none can turn into markup.

/** @typedef {Node | string | false | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...present(children));
  return made;
}

/**
 * @param {Child[]} children
 * @returns {(Node | string)[]}
 */
export function present(children) {
  return children.filter((child) => child !== false && child !== undefined);
}

/**
 * @param {string} id
 * @param {"primary" | "secondary" | "danger" | "link" | "row"} look
 * @param {string} label
 * @param {() => unknown} act
 * @returns {HTMLButtonElement}
 */
export function button(id, look, label, act) {
  const made = element("button", { id, class: look, type: "button" }, label);
  made.addEventListener("click", () => act());
  return made;
}

/**
 * @param {string} id
 * @param {() => unknown} submit
 * @param {Child[]} children
 * @returns {HTMLFormElement}
 */
export function form(id, submit, ...children) {
  const made = element("form", { id, novalidate: "" }, ...children);
  made.addEventListener("submit", (event) => {
    event.preventDefault();
    submit();
  });
  return made;
}

/**
 * @param {string} label
 * @param {HTMLInputElement} input
 * @returns {HTMLElement}
 */
export function field(label, input) {
  return element("label", { class: "field" }, element("span", {}, label), input);
}

/**
 * @param {string} message with blank lines between its paragraphs
 * @returns {HTMLElement[]}
 */
export function paragraphs(message) {
  return message.split("\n\n").map((paragraph) => element("p", {}, paragraph));
}

/**
 * The buttons at the foot of a screen.
 * @param {Child[]} children
 * @returns {HTMLElement}
 */
export function actions(...children) {
  return element("div", { class: "actions" }, ...children);
}

/**
 * A large picture that only adds mood, drawn by the style sheet.
 * @param {"good" | "bad" | "note" | "lock" | "scan"} kind
 * @returns {HTMLElement}
 */
export function emblem(kind) {
  return element("div", { class: `emblem ${kind}`, "aria-hidden": "true" });
}

/**
 * Writing the same text again would undo a selection, and make a screen reader repeat it.
 * @param {HTMLElement} target
 * @param {string} content
 * @returns {void}
 */
export function setText(target, content) {
  if (target.textContent !== content) target.textContent = content;
}
