// The answers that are picked: one option, several, or a point of a rating scale.
import { h } from "../common/dom.js";
import { LONGEST_ANSWER, typed } from "./inputs.js";
/** @import {Question} from "../types.js" */
/** @import {Give, Screen} from "./inputs.js" */

/**
 * The name of what is typed for the option "other".
 * @param {Question} question
 */
const otherName = ({ name }) => `${name}_other_text`;

/**
 * Several answers are given as their codes, with spaces between them.
 * @param {Screen} screen
 * @param {Question} question
 * @param {string} given
 * @param {Give} give
 */
export function options(screen, question, given, give) {
  const { words, step } = screen;
  const { name, kind } = question;
  const givePicked = () => {
    const picked = ticks.filter(({ checked }) => checked).map(({ value }) => value);
    give(picked.join(" "), true);
  };
  const ticks = question.options.map((value) =>
    h("input", {
      type: kind === "several" ? "checkbox" : "radio",
      name,
      value,
      checked: given.split(" ").includes(value),
      onchange: givePicked,
    }),
  );
  const labels = ticks.map((tick) => {
    const label = h("label", { class: "option" }, tick, words.answer(name, tick.value));
    if (tick.value !== question.other) return label;
    const pick = () => {
      tick.checked = true;
      givePicked();
    };
    return h("div", { class: "other" }, label, otherBox(screen, question, pick));
  });
  return h("div", { class: step.questions.length > 1 ? "options in-a-row" : "options" }, labels);
}

/**
 * It is always on show, so that nothing moves when its option is picked. Typing in it picks that option.
 * @param {Screen} screen
 * @param {Question} question
 * @param {() => void} pick
 */
function otherBox(screen, question, pick) {
  const { state, words, act } = screen;
  const name = otherName(question);
  const problem = h("div", { class: "problem", role: "alert" });
  let recorded = state.answers[name] ?? "";
  /** @type {Give} */
  const give = (text, settled) => {
    // A draft that comes back after a reload is given before the box is on the page.
    if (!problem.isConnected) {
      if (!settled) queueMicrotask(() => problem.isConnected && give(text, false));
      return;
    }
    if (text && !settled) pick();
    const isTooLong = text.length > LONGEST_ANSWER;
    problem.textContent = isTooLong ? words.text("too_long", { max: LONGEST_ANSWER }) : "";
    box.setCustomValidity(problem.textContent);
    if (settled && !isTooLong && text !== recorded)
      act({ kind: "answer", control: name, value: (recorded = text) });
  };
  const box = typed(screen, { ...question, name, kind: "text" }, recorded, give);
  box.removeAttribute("aria-labelledby");
  box.setAttribute("aria-label", words.answer(question.name, question.other ?? ""));
  return [box, problem];
}

/**
 * Records what is in the box of the option "other", if the question has one. False if it cannot be recorded.
 * @param {HTMLElement} field
 */
export function settleOtherBox(field) {
  const box = /** @type {HTMLTextAreaElement | null} */ (field.querySelector(".other textarea"));
  box?.dispatchEvent(new Event("change"));
  return box?.checkValidity() ?? true;
}

/**
 * @param {Screen} screen
 * @param {Question} question
 * @param {string} given
 * @param {Give} give
 */
export function rating({ words }, { name, min, max }, given, give) {
  const ends = words.language.questions[name].options;
  const points = [];
  for (let point = min ?? 0; point <= (max ?? 0); point += 1) {
    const value = String(point);
    const end = (point === min && ends.low) || (point === max && ends.high);
    const tick = h("input", {
      type: "radio",
      name,
      value,
      checked: value === given,
      onchange: () => give(value, true),
    });
    points.push(
      h(
        "label",
        { class: "option" },
        tick,
        words.number(point),
        end && h("span", { class: "end" }, " ", end),
      ),
    );
  }
  return h(
    "div",
    { class: "rating" },
    h("div", { class: "options" }, points),
    h("div", { class: "ends", "aria-hidden": "true" }, h("span", {}, ends.low), h("span", {}, ends.high)),
  );
}
