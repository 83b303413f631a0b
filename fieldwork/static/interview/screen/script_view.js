// The interviewer's script for one screen, worded and drawn. The toolbar, the script's window and training share it.
import { h } from "../common/dom.js";
import { scriptLines } from "../training/script_lines.js";
/** @import {Wording} from "../common/wording.js" */
/** @typedef {import("../types.js").Screen<unknown>} Screen */

/**
 * @typedef {object} WordedScript Plain texts, so that they can be sent to another window.
 * @property {Record<"do" | "say" | "press" | "asks", string>} labels
 * @property {string} instruction
 * @property {string} spoken
 * @property {string} press
 * @property {{asks: string, reply: string}[]} questions
 * @property {string} spokenLanguage
 */

/**
 * What is read to the respondent is in the interview's language, and the rest in the interviewer's.
 * @param {Screen} screen
 * @param {Wording} own
 * @param {object} how
 * @param {boolean} how.borrows Whether to show what the study has not translated, which nobody could read aloud.
 * @returns {WordedScript}
 */
export function wordedScript(screen, own, { borrows }) {
  const { interview, words } = screen;
  /** @param {string} key */
  const isUsable = (key) => borrows || !words.isBorrowed(key);
  const lines = scriptLines(screen, { followsDemonstration: isUsable("script_move_opening") });
  const asked = (interview.script.respondents_questions ?? []).filter((name) =>
    isUsable(`script_reply_${name}`),
  );
  return {
    labels: {
      do: own.text("script_label_do"),
      say: own.text("script_label_say"),
      press: own.text("script_label_press"),
      asks: own.text("script_label_asks"),
    },
    instruction: lines.instructions.map((key) => own.text(key)).join(" "),
    spoken: lines.spoken
      .filter(isUsable)
      .map((key) => words.text(key, lines.values))
      .join(" "),
    press: labelOf(lines.press, words, own),
    questions: asked.map((name) => ({
      asks: words.text(`script_asks_${name}`),
      reply: words.text(`script_reply_${name}`),
    })),
    spokenLanguage: words.code,
  };
}

/**
 * As the button itself has it.
 * @param {string | undefined} control
 * @param {Wording} words
 * @param {Wording} own
 */
function labelOf(control, words, own) {
  if (!control) return "";
  return control === "restart" ? own.text("restart") : words.text(`choose_${control}`);
}

/** @param {WordedScript} script */
export function scriptView({ labels, instruction, spoken, press, questions, spokenLanguage }) {
  const aloud = { lang: spokenLanguage, dir: "auto" };
  /** @type {(label: string, text: string, attributes: import("../common/dom.js").Attributes) => HTMLElement[]} */
  const line = (label, text, attributes) => (text ? [h("dt", {}, label), h("dd", attributes, text)] : []);
  const replies = questions.flatMap(({ asks, reply }) => [h("dt", aloud, asks), h("dd", aloud, reply)]);
  return [
    h(
      "dl",
      { class: "lines" },
      line(labels.do, instruction, { dir: "auto" }),
      line(labels.say, spoken, { class: "spoken", ...aloud }),
      line(labels.press, press, { class: "press", dir: "auto" }),
    ),
    questions.length > 0 &&
      h("details", {}, h("summary", {}, labels.asks), h("dl", { class: "replies" }, replies)),
  ];
}
