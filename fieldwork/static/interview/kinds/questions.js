// A screen of one or more questions.
import { h } from "../common/dom.js";
import { keepDraft } from "../common/drafts.js";
import { heading, navigation } from "./parts.js";
import { age, DECLINED, LONGEST_ANSWER, typed } from "./inputs.js";
import { nextOrBack } from "./message.js";
import { options, rating, settleOtherBox } from "./options.js";
import { scale } from "./scale.js";
/** @import {Kind, Question} from "../types.js" */
/** @typedef {import("../types.js").Screen<undefined>} Screen */

const TYPING_PAUSE_MS = 1200;
// An age outside these is more often a slip of the finger than true. A study's own lowest age replaces the first.
const USUAL_AGES = { from: 18, to: 100 };

/** @typedef {{element: HTMLElement, check: () => boolean}} Field `check` also records what was typed. */

/** @type {Kind<undefined>} */
export const questions = {
  reopen: () => ({}),
  canGoOn({ interview: { script }, state, step }) {
    return step.questions.every((name) => !script.questions[name].required || state.answers[name]);
  },
  isSkipped: ({ interview, state, step }) =>
    !step.questions.some((name) => isAsked(name, interview.script.questions, state.answers)),
  handle(_, action) {
    const { kind, control = "", value = "" } = action;
    return kind === "answer" ? { answers: { [control]: value } } : nextOrBack(action);
  },
  wayPast: ({ step, state }) => [
    ...step.questions.map((control) => ({ kind: "answer", control, value: state.answers[control] || "1" })),
    { kind: "next" },
  ],
  draw,
  isDrawnOnce: true,
};

/** @param {Screen} screen */
function draw(screen) {
  const { step, words, interview, act } = screen;
  const fields = step.questions.map((name) => field(screen, interview.script.questions[name], () => goOn()));
  const goOn = () => {
    const unanswered = fields.filter(({ check }) => !check());

    const input = /** @type {HTMLElement | undefined} */ (
      unanswered[0]?.element.querySelector("input, textarea")
    );
    input?.focus();
    unanswered[0]?.element.querySelector(".problem")?.scrollIntoView({ block: "nearest" });
    act({ kind: input ? "click" : "next", control: "next" });
  };
  const next = h(
    "button",
    { type: "button", class: "primary", "data-control": "next", onclick: goOn },
    words.text("next"),
  );
  return [...fields.map(({ element }) => element), navigation(screen, next)];
}

/**
 * @param {Screen} screen
 * @param {Question} question
 * @param {() => void} goOn As Next does.
 * @returns {Field}
 */
function field(screen, question, goOn) {
  const { words, state, step, act } = screen;
  const { name } = question;
  const dimension = words.language.dimensions[name.replace(/^own_/, "")];
  const isOwnHealth = step.task === name && name.startsWith("own_") && dimension;
  const label = isOwnHealth ? words.text("own_health_question") : words.language.questions[name].label;
  const problem = h("div", { class: "problem", id: `${name}-problem`, role: "alert" });
  let recorded = state.answers[name] ?? "";
  let given = recorded;
  let confirmed = "";

  const fault = () => faultIn(screen, question, given);
  const record = () => {
    if (given === recorded || (given && fault()) || !problem.isConnected) return;
    // Its room stays, or Next would move from under the finger that has just left the box for it.
    problem.style.minHeight = `${problem.offsetHeight}px`;
    problem.textContent = "";
    act({ kind: "answer", control: name, value: (recorded = given) });
  };
  let timer = 0;
  /** @type {import("./inputs.js").Give} */
  const give = (answer, settled) => {
    given = answer;
    clearTimeout(timer);
    if (settled) record();
    else timer = setTimeout(record, TYPING_PAUSE_MS);
  };

  const inputs = inputFor(question)(screen, question, given, give);
  const hint = hintFor(screen, question);
  const title = name === step.questions[0] ? heading(label) : h("h2", {}, label);
  title.id = `${name}-label`;
  const element = h(
    "fieldset",
    {
      class: step.questions.length > 1 ? "question several" : "question",
      "aria-describedby": problem.id,
      "data-about": true,
    },
    h("legend", {}, isOwnHealth && h("p", { class: "kicker" }, dimension.name), title),
    hint !== "" && h("p", { class: "hint" }, hint),
    inputs,
    problem,
  );
  const check = () => {
    if (!settleOtherBox(element)) return false;
    record();
    if (!fault() && isUnusualAge(question, given) && given !== confirmed) {
      const confirm = () => {
        confirmed = given;
        goOn();
      };
      problem.replaceChildren(...doubtOfAge(screen, given, confirm));
      return false;
    }
    problem.replaceChildren(fault(), ...(isTooYoung(question, given) ? [wayOut(screen)] : []));
    return !fault();
  };
  return { element, check };
}

/**
 * @param {Screen} screen
 * @param {Question} question
 * @param {string} answer
 */
function faultIn({ words }, question, answer) {
  const { name, kind, required, min, max } = question;
  if (!answer) return required ? words.text("answer_needed") : "";
  if (answer.length > LONGEST_ANSWER) return words.text("too_long", { max: LONGEST_ANSWER });
  if (kind !== "number" || (name === "age" && answer === DECLINED)) return "";
  if (isTooYoung(question, answer)) return words.text("too_young", { min: min ?? 0 });
  if (!/^-?\d{1,15}(\.\d{1,15})?$/.test(answer)) return words.text("number_needed");
  if (min !== null && Number(answer) < min) return words.text("number_at_least", { min });
  return max !== null && Number(answer) > max ? words.text("number_at_most", { max }) : "";
}

/** @type {(question: Question, answer: string) => boolean} */
const isTooYoung = ({ name, min }, answer) =>
  name === "age" && /^\d/.test(answer) && Number(answer) < (min ?? 0);

/**
 * @param {Question} question
 * @param {string} answer One that the question accepts.
 */
function isUnusualAge({ name, min }, answer) {
  if (name !== "age" || answer === DECLINED) return false;
  return Number(answer) < (min || USUAL_AGES.from) || Number(answer) > USUAL_AGES.to;
}

/**
 * @param {Screen} screen
 * @param {string} answer
 * @param {() => void} confirm
 */
function doubtOfAge({ words, button }, answer, confirm) {
  const yes = button(words.text("confirm_yes"), { kind: "click", control: "age_is_right" });
  yes.addEventListener("click", confirm);
  return [words.text("age_check", { age: Number(answer) }), yes];
}

/**
 * It leads to the pause screen, where ending takes one more press: the age may only be mistyped.
 * @param {Screen} screen
 */
function wayOut({ interview, words, button }) {
  const end = button(words.text("abandon"), { kind: "pause", control: "too_young" });
  const reason = words.text("too_young", { min: interview.script.questions.age.min ?? 0 });
  end.addEventListener("click", () => keepDraft(`${interview.id} reason`, reason));
  return end;
}

/** @param {Question} question */
function inputFor({ name, kind }) {
  if (kind === "choice" || kind === "several") return options;
  if (kind === "rating") return rating;
  if (name === "own_vas") return scale;
  if (name === "age") return age;
  return typed;
}

/** @type {(screen: Screen, question: Question) => string} */
function hintFor({ words }, { kind, required }) {
  if (kind === "several") return words.text("choose_several");
  return (kind === "number" || kind === "text") && !required ? words.text("optional") : "";
}

/**
 * An answer to a question that is itself no longer asked counts for nothing. `questions.py` has the same rule.
 * @param {string} name
 * @param {Record<string, Question>} known
 * @param {Record<string, string>} answers
 * @returns {boolean}
 */
function isAsked(name, known, answers) {
  const condition = known[name].only_if;
  if (!condition) return true;
  const given = (answers[condition.question] ?? "").split(" ");
  const isMet = condition.answers.some((answer) => given.includes(answer));
  return isMet && isAsked(condition.question, known, answers);
}
