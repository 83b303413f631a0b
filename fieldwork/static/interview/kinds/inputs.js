// The boxes into which an answer is typed.
import { h } from "../common/dom.js";
import { withDraft } from "../common/drafts.js";
import { plainNumber } from "../common/wording.js";
/** @import {Question} from "../types.js" */
/** @typedef {import("../types.js").Screen<undefined>} Screen */
/** @typedef {(answer: string, settled: boolean) => void} Give `settled` is false while typing may go on. */

export const DECLINED = "declined";
export const LONGEST_ANSWER = 4000;

/**
 * @param {Screen} screen
 * @param {Question} question
 * @param {string} given
 * @param {Give} give
 */
export function typed({ interview, words }, { name, kind }, given, give) {
  const shared = { name, "aria-labelledby": `${name}-label`, autocomplete: "off" };
  const input =
    kind === "text"
      ? h("textarea", { ...shared, rows: 5, dir: "auto" })
      : h("input", { ...shared, inputmode: "decimal", class: "number" });
  input.value = /^\d{1,15}$/.test(given) && kind === "number" ? words.number(Number(given)) : given;
  // Control characters are blank to the server, which would then find a required answer missing.
  const read = () =>
    kind === "text" ? input.value.replace(/[^\P{Cc}\n\t]/gu, "").trim() : plainNumber(input.value);
  const before = input.value;
  if (withDraft(input, `${interview.id} answer ${name}`) && input.value !== before) give(read(), false);
  input.addEventListener("input", () => give(read(), false));
  input.addEventListener("change", () => give(read(), true));
  return input;
}

/**
 * Sets a box as typing would, so that its draft and its answer follow.
 * @param {HTMLInputElement | HTMLTextAreaElement} box
 * @param {string} text
 */
export function typeInto(box, text) {
  box.value = text;
  box.dispatchEvent(new Event("input"));
}

/**
 * @param {Screen} screen
 * @param {Question} question
 * @param {string} given
 * @param {Give} give
 */
export function age(screen, question, given, give) {
  const declines = h("input", { type: "checkbox", "data-control": "decline", checked: given === DECLINED });
  const box = typed(screen, question, declines.checked ? "" : given, (answer, settled) => {
    declines.checked &&= !answer;
    give(declines.checked ? DECLINED : answer, settled);
  });
  declines.addEventListener("change", () => {
    typeInto(box, "");
    give(declines.checked ? DECLINED : "", true);
  });
  const min = question.screened_below ?? question.min ?? 0;
  const label = screen.words.text(min ? "age_declined_over" : "age_declined", { min });
  return h("div", { class: "options in-a-row age" }, box, h("label", { class: "option" }, declines, label));
}
