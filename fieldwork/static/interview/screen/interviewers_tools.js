// What surrounds the screens where there is an interviewer: their bar, a simulated respondent, pausing and the end.

import { companion } from "./companion.js";
import { ended, paused } from "./interludes.js";
import { Toolbar } from "./toolbar.js";

/**
 * @param {import("./script_window.js").ScriptWindow} [scriptWindow]
 * @returns {import("../types.js").Surround}
 */
export function interviewersTools(scriptWindow) {
  const toolbar = new Toolbar(scriptWindow);
  return {
    bar: (screen, isRunning) => toolbar.draw(screen, isRunning),
    beside: companion,
    interlude({ isOver, state }) {
      if (isOver) return { name: "ended", draw: ended };
      if (state.paused) return { name: "paused", draw: paused };
    },
  };
}
