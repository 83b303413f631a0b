// What stands above the screens for someone who answers alone: how far they are, and how to go on later.

import { h } from "../common/dom.js";
import { kindAt } from "../log/machine.js";

/** @typedef {import("../types.js").Screen<unknown>} Screen */

/** @param {Screen} screen */
export function progress({ interview, state, words }) {
  const steps = interview.plan.steps.length - 1;
  return h("progress", { max: steps, value: state.index, "aria-label": words.text("progress") });
}

/**
 * @param {Screen} screen
 * @param {() => Node[]} [howToGoOn] Asked as it is opened. A preview has nothing to go on with.
 */
export function respondentsBar(screen, howToGoOn) {
  const title = h("p", {}, kindAt(screen).title?.(screen));
  if (!howToGoOn) return h("header", {}, progress(screen), h("div", { class: "tools" }, title));
  const advice = h("div", { id: "later", class: "notice later", hidden: true });
  const toggle = screen.button(
    screen.words.text("online_later"),
    { kind: "click", control: "later" },
    { "aria-controls": advice.id, "aria-expanded": "false" },
  );
  toggle.addEventListener("click", () => {
    advice.hidden = !advice.hidden;
    advice.replaceChildren(...howToGoOn());
    toggle.setAttribute("aria-expanded", String(!advice.hidden));
  });
  return h("header", {}, progress(screen), h("div", { class: "tools" }, title, toggle), advice);
}
