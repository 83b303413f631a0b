// For a preview or a replay: what surrounds the screens of this interview when it is real.

import { h } from "../common/dom.js";
import { heading } from "../kinds/parts.js";
import { interviewersTools } from "./interviewers_tools.js";
import { respondentsBar } from "./respondents_bar.js";

/**
 * @param {import("../types.js").Interview} interview
 * @returns {import("../types.js").Surround}
 */
export function surroundOf(interview) {
  if (!interview.script.is_self_completed) return interviewersTools();
  return {
    bar: (screen) => respondentsBar(screen),
    interlude: ({ isOver }) => (isOver ? { name: "ended", draw: thanks } : undefined),
  };
}

/** @param {import("../types.js").Screen<unknown>} screen */
function thanks({ words }) {
  return [heading(words.text("thanks_title")), h("p", { class: "reading" }, words.text("online_may_close"))];
}
