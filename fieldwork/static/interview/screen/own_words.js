// The words of the interviewer's tools: in their own language if they have chosen one, or else in the interview's.
import { baseOf, gettext, ownLanguage } from "../common/language.js";
import { Wording } from "../common/wording.js";
/** @import {Script} from "../types.js" */

/** By the keys of a study's wording. */
const toolTexts = () => ({
  script: gettext("Script"),
  pause: gettext("Pause"),
  undo: gettext("Undo"),
  restart: gettext("Start again"),
  training: gettext("Training"),
  progress: gettext("Progress of the interview"),
  task_number: gettext("Question {number} of {total}"),
  example_title: gettext("Example"),
  practice_title: gettext("Practice"),
  script_label_do: gettext("Do"),
  script_label_say: gettext("Say"),
  script_label_press: gettext("Then press"),
  script_label_asks: gettext("If the respondent says or asks"),
  lead_time_reminder: gettext(
    "Interviewer: the worse-than-dead part has not been shown yet. " +
      "To show it, go back and choose life A until both lives begin with healthy years.",
  ),
});

/**
 * The study's own wording comes first, where it has that language.
 * @param {Script} script
 * @param {Wording} words The interview's.
 */
export function ownWords(script, words) {
  const own = ownLanguage();
  if (!own.isChosen || baseOf(own.code) === baseOf(words.code)) return words;
  const ofTheStudy = Object.keys(script.languages).find((code) => baseOf(code) === baseOf(own.code));
  if (ofTheStudy) return new Wording(script, ofTheStudy);
  const text = { ...words.texts, ...toolTexts() };
  const language = { ...words.language, direction: own.direction, numerals: "latn", text };
  return new Wording({ ...script, languages: { [own.code]: language } }, own.code);
}
