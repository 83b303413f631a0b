import { h } from "../dom.js";
import { description, heading, nextButton } from "./parts.js";
/** @import {Screen} from "../types.js" */

/** @param {Screen} screen */
export function choice(screen) {
  const { state, words } = screen;
  // The data records physical sides. State A is the one read first, so in Arabic it is on the right.
  /** @type {("left" | "right")[]} */
  const sides = words.language.direction === "rtl" ? ["right", "left"] : ["left", "right"];
  return [
    heading(words.text(state.worseThanDead ? "dead_question" : "dce_question")),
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
  const { state, step, words, button } = screen;
  const { worseThanDead } = state;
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
        { "aria-pressed": String(state.choice === side) },
      );
  return h(
    "section",
    { class: "card" },
    h("h2", {}, words.text(`state_${letter}`)),
    description(screen, step[side]),
    answer,
  );
}
