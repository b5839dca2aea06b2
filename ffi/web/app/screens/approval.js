// One request of a service. No later fetch changes what this screen shows, since that gets signed.

import { authenticator } from "../authenticator.js";
import { actions, button, element, field, form, setText } from "../dom.js";
import { text } from "../issuer.js";
import { goHome, isBusy, show } from "../screen.js";
import { state } from "../state.js";
import { attempt } from "./failures.js";
import { showNotice } from "./notices.js";
import { minutesAndSeconds, tick } from "./parts.js";

/** @import { Approval, Credential, Unlocked } from "../core/cardpass.js" */

/**
 * @param {Credential} credential
 * @param {Unlocked} unlocked
 * @param {Approval & {endsAt: number}} approval
 * @returns {void}
 */
export function showApproval(credential, unlocked, approval) {
  const values = { party: approval.party_name };
  const attributes = { id: "number", inputmode: "numeric", maxlength: "3", autocomplete: "off" };
  const number = element("input", attributes);
  const timeLeft = element("p", { id: "time-left", class: "hint", role: "timer" });

  /** @type {(name: string, mood: "good" | "note") => void} */
  const finish = (name, mood) => {
    state.approvals = state.approvals.filter((each) => each.id !== approval.id);
    showNotice({ name, mood, values });
  };
  const approve = async () => {
    await authenticator.approve(unlocked, approval, number.value);
    finish("approved", "good");
  };
  /** @type {(isNotMe: boolean) => Promise<void>} */
  const decline = async (isNotMe) => {
    await authenticator.decline(credential.id, approval.id, isNotMe);
    finish(isNotMe ? "reported" : "declined", "note");
  };

  const approveButton = element("button", { id: "approve", class: "primary" }, text("approve"));
  const signal = show({
    name: "approval",
    title: text("approval-title", values),
    back: goHome,
    content: [
      element("p", { id: "approval-text", class: "card", dir: "auto" }, approval.text),
      form(
        "answer",
        () => attempt(approve),
        field(text("number", values), number),
        timeLeft,
        approveButton,
      ),
      actions(
        button("decline", "secondary", text("decline"), () => attempt(() => decline(false))),
        button("not-me", "link", text("not-me"), () => attempt(() => decline(true))),
      ),
    ],
  });
  // The screen stays after the request has ended, since "Not me" still counts then.
  tick(signal, () => {
    if (isBusy()) return;
    const msLeft = approval.endsAt - Date.now();
    const isOpen = msLeft > 0 && state.approvals.some((each) => each.id === approval.id);
    approveButton.disabled = !isOpen;
    const time = minutesAndSeconds(msLeft);
    setText(timeLeft, isOpen ? text("time-left", { time }) : text("approval-gone-title"));
  });
}
