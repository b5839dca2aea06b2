// Draws the panels beside the portal from the desk's state, and sends their forms.

/**
 * @typedef {{subject: string, body: string}} Mail
 * @typedef {{screen: "empty" | "locked" | "code" | "wait", digits?: string, ms?: number}} Phone
 * @typedef {{card: string, mails: Mail[], phone: Phone}} State
 * @typedef {{id: string, party_name: string, text: string}} Approval
 * @typedef {{status: number, body: {reason?: string, message?: string, number?: string}}} Answer
 */

/** @type {Record<string, string>} */
const REFUSALS = {
  malformed: "A code has 6 digits.",
  no_credential: "This person has no active phone.",
  replayed: "That code has been used. Wait for the next one.",
  expired: "That code has run out.",
  wrong_code: "That code is wrong.",
  throttled: "Too many wrong codes. Wait before you try again.",
};

/** @type {Record<string, string>} */
const UNAPPROVED = {
  no_credential: REFUSALS.no_credential ?? "",
  declined: "The payment was declined.",
  not_me: "The person says that it was not them.",
  held: "After “Not me”, the bank cannot ask for an hour. The portal can lift that.",
  wrong_number: "The number was wrong three times.",
  expired: "The time ran out.",
  throttled: "Too many requests went unapproved. Wait before you ask again.",
};

/** @type {Approval | undefined} */
let onPhone;

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function element(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * @param {string} tag
 * @param {(string | Node)[]} children
 * @returns {HTMLElement}
 */
function make(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/**
 * @param {string} action
 * @param {object} fields
 * @returns {Promise<Response>}
 */
function post(action, fields) {
  const headers = { "content-type": "application/json" };
  return fetch(`/desk/${action}`, { method: "POST", headers, body: JSON.stringify(fields) });
}

/**
 * @param {string} id
 * @param {(answer: Response) => Promise<void>} show
 * @returns {void}
 */
function connect(id, show) {
  const form = /** @type {HTMLFormElement} */ (element(id));
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const pressed = { approval: onPhone, choice: event.submitter?.getAttribute("value") };
    await show(await post(id, { ...pressed, ...Object.fromEntries(new FormData(form)) }));
    await refresh();
  });
}

/**
 * @param {Response} answer
 * @returns {Promise<void>}
 */
async function showOnPhone(answer) {
  element("phone-says").textContent = await answer.text();
  /** @type {HTMLFormElement} */ (element("unlock")).reset();
  if (answer.ok) element("adding").removeAttribute("open");
}

/**
 * @param {Response} answer
 * @returns {Promise<void>}
 */
async function showAtBank(answer) {
  drawBank(await answer.json(), "Welcome. You are logged in.", REFUSALS);
}

/**
 * Shows the number, and waits for the outcome.
 * @param {Response} response
 * @returns {Promise<void>}
 */
async function showPayment(response) {
  /** @type {Answer} */
  let answer = await response.json();
  while (answer.status === 202) {
    drawBank(answer, `Type ${answer.body.number} into the phone.`, {});
    answer = await (await post("outcome", answer)).json();
  }
  drawBank(answer, "Paid. The bank keeps this signed receipt.", UNAPPROVED);
}

/**
 * @param {Answer} answer
 * @param {string} success
 * @param {Record<string, string>} refusals
 * @returns {void}
 */
function drawBank({ status, body }, success, refusals) {
  const refusal = refusals[body.reason ?? ""] ?? body.message ?? "Refused.";
  element("bank-says").textContent = status < 300 ? success : refusal;
  element("bank-says").className = status < 300 ? "good" : "bad";
  element("bank-answer").textContent = `${status} ${JSON.stringify(body)}`;
}

/**
 * The approval on the screen stays there until it has ended.
 * @returns {Promise<void>}
 */
async function fetchApprovals() {
  /** @type {Approval[]} */
  const waiting = await (await post("approvals", {})).json();
  if (waiting.some((approval) => approval.id === onPhone?.id)) return;
  onPhone = waiting[0];
  /** @type {HTMLFormElement} */ (element("reply")).reset();
  element("reply").hidden = !onPhone;
  element("asker").textContent = onPhone?.party_name ?? "";
  element("asked").textContent = onPhone?.text ?? "";
}

/**
 * @param {Phone} phone
 * @returns {void}
 */
function drawPhone({ screen, digits = "– – –", ms = 0 }) {
  const seconds = Math.ceil(ms / 1000);
  element("showing").hidden = screen === "empty" || screen === "locked";
  element("unlock").hidden = screen !== "locked";
  // Writing the same text again would undo a selection.
  if (element("digits").textContent !== digits) element("digits").textContent = digits;
  element("left").setAttribute("value", String(screen === "code" ? ms : 0));
  element("countdown").textContent =
    screen === "code" ? `Valid for ${seconds} s` : `The next code comes in ${seconds} s`;
}

/** @returns {Promise<State>} */
async function refresh() {
  /** @type {State} */
  const state = await (await fetch("/desk/state")).json();
  element("card").classList.toggle("out", state.card === "none");
  drawPhone(state.phone);
  if (state.mails.length !== element("inbox").querySelectorAll("article").length) {
    element("inbox").replaceChildren(
      ...state.mails.map((mail) => make("article", make("h3", mail.subject), make("p", mail.body))),
    );
  }
  return state;
}

const choice = /** @type {HTMLSelectElement} */ (element("choice"));
choice.addEventListener("change", () => post("card", { card: choice.value }));
for (const id of ["scan", "unlock", "lock", "reply"]) connect(id, showOnPhone);
connect("bank", showAtBank);
connect("pay", showPayment);
choice.value = (await refresh()).card;
setInterval(refresh, 500);
setInterval(fetchApprovals, 1500);
