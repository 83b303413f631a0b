// The welcome and the request for consent. The interview's details are recorded here.
import { h } from "../common/dom.js";
import { heading } from "./parts.js";

/** @typedef {{isRefusing: boolean}} Task */

/** @type {import("../types.js").Kind<Task>} */
export const consent = {
  start: () => ({ isRefusing: false }),
  handle(_, { kind, control = "", value = "" }) {
    if (kind === "answer") return { details: { [control]: value } };
    if (kind === "choose") return { move: control === "yes" ? "on" : "refuse" };
    if (kind === "propose" || kind === "undo")
      return { task: { isRefusing: kind === "propose" }, asksAnew: true };
  },
  wayPast: () => [{ kind: "choose", control: "yes" }],
  draw: (screen) => (screen.task.isRefusing ? refusal(screen) : welcome(screen)),
  view: ({ task }) => (task.isRefusing ? "refusal" : "welcome"),
};

/** @param {import("../types.js").Screen<Task>} screen */
function welcome({ words, button }) {
  return [
    heading(words.text("welcome_title")),
    h("p", { class: "reading" }, words.text("welcome_body")),
    h("h2", {}, words.text("consent_question")),
    h(
      "div",
      { class: "navigation" },
      button(words.text("consent_no"), { kind: "propose", control: "no" }),
      button(words.text("consent_yes"), { kind: "choose", control: "yes" }, { class: "primary" }),
    ),
  ];
}

/** @param {import("../types.js").Screen<Task>} screen */
function refusal({ words, button }) {
  return [
    heading(words.text("refusal_question")),
    h(
      "div",
      { class: "navigation" },
      button(words.text("confirm_back"), { kind: "undo", control: "back" }),
      button(words.text("refusal_yes"), { kind: "choose", control: "no" }, { "data-control": "confirm" }),
    ),
  ];
}
