// The panel beside an interview with a simulated respondent: the script, and what the respondent then says.
import { h } from "../common/dom.js";
import { gettext, ownLanguage } from "../common/language.js";
import { cueOf } from "../training/respondent.js";
import { ownWords } from "./own_words.js";
import { scriptView, wordedScript } from "./script_view.js";
/** @typedef {import("../types.js").Screen<unknown>} Screen */

/**
 * Nothing in any other interview.
 * @param {Screen} screen
 */
export function companion(screen) {
  const cue = cueOf(screen);
  if (!cue) return undefined;
  const { code, direction } = ownLanguage();
  const script = wordedScript(screen, ownWords(screen.interview.script, screen.words), { borrows: true });
  return h(
    "aside",
    { class: "companion", lang: code, dir: direction, "aria-label": gettext("Script") },
    h("div", { class: "prompter", tabindex: 0 }, scriptView(script)),
    h(
      "div",
      { class: "respondent", tabindex: 0 },
      h("p", {}, h("span", { class: "badge warning" }, gettext("Simulated respondent"))),
      cue.asks && exchange(screen, cue.asks),
      cue.says.map((line) => h("p", { class: "says", dir: "auto" }, line)),
      !cue.says.length && h("p", { class: "hint" }, gettext("They are listening.")),
    ),
  );
}

/**
 * @param {Screen} screen
 * @param {string} name
 */
function exchange({ words }, name) {
  const aloud = { lang: words.code, dir: "auto" };
  return h(
    "div",
    { class: "exchange" },
    h("p", { class: "asked", ...aloud }, words.text(`script_asks_${name}`)),
    h(
      "p",
      {},
      h("strong", {}, gettext("You reply:")),
      " ",
      h("bdi", aloud, words.text(`script_reply_${name}`)),
    ),
  );
}
