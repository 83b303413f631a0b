// The screens that belong to no task: paused, and ended.
import { h } from "./dom.js";
import { heading } from "./parts.js";
/** @typedef {import("./types.js").Screen<unknown>} Screen */

/** @param {Screen} screen */
export function paused({ state, words, button, act }) {
  const reason = h("input", {
    id: "reason",
    required: true,
    maxlength: 500,
    pattern: ".*\\S.*",
    autocomplete: "off",
  });
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    act({ kind: "abandon", control: "abandon", value: reason.value });
  };
  return [
    heading(words.text("paused_title")),
    h("p", { class: "reading" }, words.text("paused_body")),
    h(
      "div",
      { class: "navigation" },
      h("a", { href: "#", class: "button" }, words.text("home")),
      button(words.text("resume"), { kind: "resume", control: "resume" }, { class: "primary" }),
    ),
    state.status === "in_progress" &&
      h(
        "details",
        { class: "abandon" },
        h("summary", {}, words.text("abandon")),
        h(
          "form",
          { onsubmit },
          h("label", { for: "reason" }, words.text("abandon_reason")),
          reason,
          h("button", { "data-control": "abandon" }, words.text("abandon_confirm")),
        ),
      ),
  ];
}

/** @param {Screen} screen */
export function ended({ words }) {
  return [
    heading(words.text("ended_title")),
    h("p", { class: "reading" }, words.text("ended_body")),
    h("div", { class: "navigation" }, h("a", { href: "#", class: "button primary" }, words.text("home"))),
  ];
}
