// A screen of one or more questions.
import { h } from "../dom.js";
import { heading, navigation } from "../parts.js";
import { plainNumber } from "../wording.js";
import { nextOrBack } from "./message.js";
/** @import {Kind, Question} from "../types.js" */
/** @typedef {import("../types.js").Screen<undefined>} Screen */

const TYPING_PAUSE_MS = 1200;
const LONGEST_ANSWER = 4000;

/** @typedef {{element: HTMLElement, check: () => boolean}} Field `check` also records what was typed. */

/** @type {Kind<undefined>} */
export const questions = {
  reopen: () => ({}),
  canGoOn({ interview: { script }, state, step }) {
    return step.questions.every((name) => !script.questions[name].required || state.answers[name]);
  },
  handle(_, action) {
    const { kind, control = "", value = "" } = action;
    return kind === "answer" ? { answers: { [control]: value } } : nextOrBack(action);
  },
  wayPast: ({ step }) => [
    ...step.questions.map((control) => ({ kind: "answer", control, value: "1" })),
    { kind: "next" },
  ],
  draw,
  isDrawnOnce: true,
};

/** @param {Screen} screen */
function draw(screen) {
  const { step, words, interview, act } = screen;
  const fields = step.questions.map((name) => field(screen, interview.script.questions[name]));
  const onclick = () => {
    const unanswered = fields.filter(({ check }) => !check());

    const input = /** @type {HTMLElement | undefined} */ (
      unanswered[0]?.element.querySelector("input, textarea")
    );
    input?.focus();
    act({ kind: input ? "click" : "next", control: "next" });
  };
  const next = h(
    "button",
    { type: "button", class: "primary", "data-control": "next", onclick },
    words.text("next"),
  );
  return [...fields.map(({ element }) => element), navigation(screen, next)];
}

/**
 * @param {Screen} screen
 * @param {Question} question
 * @returns {Field}
 */
function field(screen, question) {
  const { words, state, step, act } = screen;
  const { name } = question;
  const dimension = words.language.dimensions[name.replace(/^own_/, "")];
  const isOwnHealth = step.task === name && name.startsWith("own_") && dimension;
  const label = isOwnHealth ? words.text("own_health_question") : words.language.questions[name].label;
  const problem = h("p", { class: "problem", id: `${name}-problem`, role: "alert" });
  let recorded = state.answers[name] ?? "";
  let given = recorded;

  const fault = () => faultIn(screen, question, given);
  const record = () => {
    if (given === recorded || (given && fault()) || !problem.isConnected) return;
    problem.textContent = "";
    act({ kind: "answer", control: name, value: (recorded = given) });
  };
  let timer = 0;
  /** @type {(answer: string, settled: boolean) => void} */
  const give = (answer, settled) => {
    given = answer;
    clearTimeout(timer);
    if (settled) record();
    else timer = setTimeout(record, TYPING_PAUSE_MS);
  };

  let inputs;
  if (question.kind === "choice") {
    /** @param {string} option */
    const wording = (option) =>
      isOwnHealth ? dimension.levels[Number(option) - 1] : words.language.questions[name].options[option];
    const options = question.options.map((value) => {
      const radio = h("input", {
        type: "radio",
        name,
        value,
        checked: value === given,
        onchange: () => give(value, true),
      });
      return h("label", { class: "option" }, radio, wording(value));
    });
    inputs = h("div", { class: step.questions.length > 1 ? "options in-a-row" : "options" }, options);
  } else {
    inputs = name === "own_vas" ? scale(screen, given, give) : typed(screen, question, given, give);
  }
  const title = name === step.questions[0] ? heading(label) : h("h2", {}, label);
  title.id = `${name}-label`;
  const element = h(
    "fieldset",
    { class: step.questions.length > 1 ? "question several" : "question", "aria-describedby": problem.id },
    h("legend", {}, isOwnHealth && h("p", { class: "kicker" }, dimension.name), title),
    question.kind !== "choice" && !question.required && h("p", { class: "hint" }, words.text("optional")),
    inputs,
    problem,
  );
  const check = () => {
    record();
    problem.textContent = fault();
    return !fault();
  };
  return { element, check };
}

/**
 * @param {Screen} screen
 * @param {Question} question
 * @param {string} answer
 */
function faultIn({ words }, { kind, required, min, max }, answer) {
  if (!answer) return required ? words.text("answer_needed") : "";
  if (kind !== "number") return "";
  if (!/^-?\d{1,15}(\.\d{1,15})?$/.test(answer)) return words.text("number_needed");
  if (min !== null && Number(answer) < min) return words.text("number_at_least", { min });
  return max !== null && Number(answer) > max ? words.text("number_at_most", { max }) : "";
}

/**
 * @param {Screen} screen
 * @param {Pick<Question, "name" | "kind">} question
 * @param {string} given
 * @param {(answer: string, settled: boolean) => void} give
 */
function typed({ words }, { name, kind }, given, give) {
  const shared = { name, "aria-labelledby": `${name}-label`, autocomplete: "off" };
  const input =
    kind === "text"
      ? h("textarea", { ...shared, rows: 5, maxlength: LONGEST_ANSWER, dir: "auto" })
      : h("input", { ...shared, inputmode: "decimal", class: "number", maxlength: 31 });
  input.value = /^\d{1,15}$/.test(given) && kind === "number" ? words.number(Number(given)) : given;
  // Control characters are blank to the server, which would then find a required answer missing.
  const read = () =>
    kind === "text" ? input.value.replace(/[^\P{Cc}\n\t]/gu, "").trim() : plainNumber(input.value);
  input.addEventListener("input", () => give(read(), false));
  input.addEventListener("change", () => give(read(), true));
  return input;
}

/**
 * The 0–100 scale. It has no marker until it is touched, so that it suggests no answer.
 * @param {Screen} screen
 * @param {string} given
 * @param {(answer: string, settled: boolean) => void} give
 */
function scale(screen, given, give) {
  const { words } = screen;
  const slider = h("input", {
    type: "range",
    min: 0,
    max: 100,
    value: given || 50,
    "aria-labelledby": "own_vas-label",
  });
  slider.classList.toggle("untouched", !given);
  const box = typed(screen, { name: "own_vas", kind: "number" }, given, (answer, settled) => {
    slider.value = answer;
    slider.classList.toggle("untouched", !/^\d/.test(answer));
    give(answer, settled);
  });
  box.removeAttribute("aria-labelledby");
  for (const type of ["input", "click"]) {
    slider.addEventListener(type, () => {
      slider.classList.remove("untouched");
      box.value = words.number(slider.valueAsNumber);
      give(slider.value, type === "click");
    });
  }
  const marks = Array.from({ length: 11 }, (_, place) => h("span", {}, words.number(place * 10)));
  return h(
    "div",
    { class: "scale" },
    h(
      "div",
      { class: "ends" },
      h("span", {}, words.text("scale_low")),
      h("span", {}, words.text("scale_high")),
    ),
    slider,
    h("div", { class: "marks", "aria-hidden": "true" }, marks),
    h("label", {}, words.text("scale_number"), box),
  );
}
