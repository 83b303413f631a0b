// A choice between two states, and optionally whether each is worse than dead.
import { h } from "../dom.js";
import { description, heading, nextButton } from "../parts.js";

/**
 * @typedef {object} Task
 * @property {string} chosen
 * @property {Record<string, string> | null} worseThanDead Set while that is being asked.
 */
/** @typedef {import("../types.js").Screen<Task>} Screen */

/** @type {import("../types.js").Kind<Task>} */
export const choice = {
  start: () => ({ chosen: "", worseThanDead: null }),
  offer: ({ step }) => `${step.left}/${step.right}`,
  canGoOn({ task: { chosen, worseThanDead } }) {
    return worseThanDead ? Object.keys(worseThanDead).length === 2 : chosen !== "";
  },
  handle({ step, task }, { kind, control = "", value = "" }) {
    switch (kind) {
      case "choose":
        return { task: { ...task, chosen: control } };
      case "answer":
        return { task: { ...task, worseThanDead: { ...task.worseThanDead, [control]: value } } };
      case "next":
        if (step.asks_dead && !task.worseThanDead)
          return { task: { ...task, worseThanDead: {} }, asksAnew: true };
        return { move: "on" };
    }
  },
  wayPast({ step }) {
    const next = { kind: "next" };
    const dead = ["left", "right"].map((control) => ({ kind: "answer", control, value: "no" }));
    return [{ kind: "choose", control: "left" }, ...(step.asks_dead ? [next, ...dead] : []), next];
  },
  draw,
  view: ({ task }) => (task.worseThanDead ? "dead" : "pair"),
  title: ({ step, words }) => words.text("task_number", { number: step.position, total: step.total }),
};

/** @param {Screen} screen */
function draw(screen) {
  const { task, words } = screen;
  // The data records physical sides. State A is the one read first, so in Arabic it is on the right.
  /** @type {("left" | "right")[]} */
  const sides = words.language.direction === "rtl" ? ["right", "left"] : ["left", "right"];
  return [
    heading(words.text(task.worseThanDead ? "dead_question" : "dce_question")),
    h(
      "div",
      { class: "pair" },
      sides.map((side, place) => alternative(screen, side, place ? "b" : "a")),
    ),
    h("div", { class: "navigation" }, nextButton(screen)),
  ];
}

/**
 * @param {Screen} screen
 * @param {"left" | "right"} side
 * @param {string} letter
 */
function alternative(screen, side, letter) {
  const { task, step, words, button } = screen;
  const { chosen, worseThanDead } = task;
  /** @param {string} value */
  const deadButton = (value) =>
    button(
      words.text(value),
      { kind: "answer", control: side, value },
      { "aria-pressed": String(worseThanDead?.[side] === value), "data-value": value },
    );
  const answer = worseThanDead
    ? h(
        "fieldset",
        {},
        h("legend", {}, words.text(`dead_question_${letter}`)),
        h("div", { class: "card-actions" }, deadButton("yes"), deadButton("no")),
      )
    : button(
        words.text(`dce_choose_${letter}`),
        { kind: "choose", control: side },
        { "aria-pressed": String(chosen === side) },
      );
  return h(
    "section",
    { class: "card" },
    h("h2", {}, words.text(`state_${letter}`)),
    description(screen, step[side]),
    answer,
  );
}
