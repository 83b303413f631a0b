// A choice between two states, and optionally whether each is worse than dead.
import { h } from "../common/dom.js";
import { comparison } from "./comparison.js";
import { heading, nextButton } from "./parts.js";

/**
 * @typedef {object} Task
 * @property {string} chosen
 * @property {boolean} isAskingDead
 * @property {Record<string, string>} worseThanDead
 */
/** @typedef {import("../types.js").Screen<Task>} Screen */

/** @type {import("../types.js").Kind<Task>} */
export const choice = {
  start: () => ({ chosen: "", isAskingDead: false, worseThanDead: {} }),
  reopen: ({ task }, isLatest) => (isLatest ? { task } : undefined),
  offer: ({ step }) => `${step.left}/${step.right}`,
  canGoOn({ task: { chosen, isAskingDead, worseThanDead } }) {
    return isAskingDead ? Object.keys(worseThanDead).length === 2 : chosen !== "";
  },
  handle({ step, task }, { kind, control = "", value = "" }) {
    switch (kind) {
      case "choose":
        return { task: { ...task, chosen: control } };
      case "answer":
        return { task: { ...task, worseThanDead: { ...task.worseThanDead, [control]: value } } };
      case "next":
        if (step.asks_dead && !task.isAskingDead)
          return { task: { ...task, isAskingDead: true }, asksAnew: true };
        return { move: "on" };
      case "undo":
        return task.isAskingDead
          ? { task: { ...task, isAskingDead: false }, asksAnew: true }
          : { move: "back" };
    }
  },
  wayPast({ step }) {
    const next = { kind: "next" };
    const dead = ["left", "right"].map((control) => ({ kind: "answer", control, value: "no" }));
    return [{ kind: "choose", control: "left" }, ...(step.asks_dead ? [next, ...dead] : []), next];
  },
  draw,
  view: ({ task }) => (task.isAskingDead ? "dead" : "pair"),
  title({ step, words }) {
    if (step.role === "practice") return words.text("practice_title");
    return words.text("task_number", { number: step.position, total: step.total });
  },
};

/** @param {Screen} screen */
function draw(screen) {
  const { step, task, words, button, canGoBack } = screen;
  // The data records physical sides. State A is the one read first, so in Arabic it is on the right.
  /** @type {("left" | "right")[]} */
  const sides = words.language.direction === "rtl" ? ["right", "left"] : ["left", "right"];
  return [
    heading(words.text(task.isAskingDead ? "dead_question" : "dce_question")),
    step.role === "practice" &&
      !task.isAskingDead &&
      h("p", { class: "notice" }, words.text("online_practice")),
    comparison(
      screen,
      sides.map((side, place) => column(screen, side, place ? "b" : "a")),
    ),
    h(
      "div",
      { class: "navigation" },
      (task.isAskingDead || canGoBack) && button(words.text("back"), { kind: "undo", control: "back" }),
      nextButton(screen),
    ),
  ];
}

/**
 * @param {Screen} screen
 * @param {"left" | "right"} side
 * @param {string} letter
 * @returns {import("./comparison.js").Column}
 */
function column(screen, side, letter) {
  const { task, step, words, button } = screen;
  const { chosen, isAskingDead, worseThanDead } = task;
  /** @param {string} value */
  const deadButton = (value) =>
    button(
      words.text(value),
      { kind: "answer", control: side, value },
      { "aria-pressed": String(worseThanDead[side] === value), "data-value": value },
    );
  const answer = isAskingDead
    ? h(
        "fieldset",
        {},
        h("legend", {}, words.text(`dead_question_${letter}`)),
        h("div", { class: "card-actions" }, deadButton("yes"), deadButton("no")),
      )
    : button(
        words.text(`dce_choose_${letter}`),
        { kind: "choose", control: side },
        { class: "answer", "aria-pressed": String(chosen === side) },
      );
  const isChosen = chosen === side && !isAskingDead;
  return { title: words.text(`state_${letter}`), state: step[side], isChosen, answer };
}
