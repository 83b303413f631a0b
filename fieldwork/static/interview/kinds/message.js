// A text to read, such as the introduction to a group of tasks.
import { h } from "../common/dom.js";
import { heading, navigation, nextButton } from "./parts.js";
/** @import {Action, Change, Kind} from "../types.js" */

/**
 * @param {Action} action
 * @returns {Change<never> | undefined}
 */
export function nextOrBack({ kind }) {
  if (kind === "next") return { move: "on" };
  if (kind === "back") return { move: "back" };
}

/** @type {Kind<undefined>} */
export const message = {
  asksNothing: true,
  handle: (_, action) => nextOrBack(action),
  wayPast: () => [{ kind: "next" }],
  draw(screen) {
    const { step, words } = screen;
    return [
      heading(words.text(`${step.task}_title`)),
      h("p", { class: "reading" }, words.text(`${step.task}_body`)),
      navigation(screen, nextButton(screen)),
    ];
  },
};
