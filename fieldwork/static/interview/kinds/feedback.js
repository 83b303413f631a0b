// Looking back on the trade-offs, and marking the answers that are out of place.
import { h } from "../common/dom.js";
import { card, heading, ladder, navigation, nextButton } from "./parts.js";
import { nextOrBack } from "./message.js";
import { valuedSoFar } from "./trade_off.js";

/** @typedef {{flagged: Record<string, boolean>}} Task */
/** @typedef {import("../types.js").Screen<Task>} Screen */

/** @type {import("../types.js").Kind<Task>} */
export const feedback = {
  start: () => ({ flagged: {} }),
  handle({ task }, action) {
    const { kind, control = "", value } = action;
    if (kind !== "flag") return nextOrBack(action);
    return { task: { flagged: { ...task.flagged, [control]: value === "1" } } };
  },
  wayPast: () => [{ kind: "next" }],
  draw,
};

/** @param {Screen} screen */
function draw(screen) {
  const { task, words, button } = screen;
  const main = valuedSoFar(screen).filter(({ role }) => role === "main");
  const values = Object.fromEntries(main.map(({ state, answer }) => [state, answer.value]));
  /** @param {string} control */
  const flaggable = (control) => {
    const flagged = Boolean(task.flagged[control]);
    const action = { kind: "flag", control, value: flagged ? "0" : "1" };
    const shown = card(
      screen,
      control,
      button(words.text("feedback_flag"), action, { "aria-pressed": String(flagged) }),
    );
    shown.dataset.about = control;
    return shown;
  };
  return [
    heading(words.text("feedback_title")),
    h("p", {}, words.text("feedback_body")),
    h("p", { class: "ladder-end" }, words.text("best")),
    ladder(
      screen,
      main.map(({ state }) => state),
      (valued) => -values[valued],
      flaggable,
    ),
    h("p", { class: "ladder-end" }, words.text("worst")),
    navigation(screen, nextButton(screen)),
  ];
}
