// The welcome and the request for consent. The language and the respondent's code are recorded here.
import { h } from "../dom.js";
import { heading } from "../parts.js";

/** @type {import("../types.js").Kind<undefined>} */
export const consent = {
  handle(_, { kind, control = "", value = "" }) {
    if (kind === "answer") return { answers: { [control]: value } };
    if (kind === "choose") return { move: control === "yes" ? "on" : "refuse" };
  },
  wayPast: () => [{ kind: "choose", control: "yes" }],
  draw: ({ words, button }) => [
    heading(words.text("welcome_title")),
    h("p", { class: "reading" }, words.text("welcome_body")),
    h("h2", {}, words.text("consent_question")),
    h(
      "div",
      { class: "navigation" },
      button(words.text("consent_no"), { kind: "choose", control: "no" }),
      button(words.text("consent_yes"), { kind: "choose", control: "yes" }, { class: "primary" }),
    ),
  ],
};
