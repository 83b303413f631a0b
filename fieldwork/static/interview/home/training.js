// A study's part of the home page for learning the interview: the script, the model, practice and clearance.
import { h } from "../common/dom.js";
import { baseOf, gettext, ownLanguage } from "../common/language.js";
import { respondentNames } from "../training/respondent.js";
/** @import {Clearance, Study} from "../types.js" */

/**
 * @param {Study} study
 * @param {object} does
 * @param {(respondent: string, language: string) => void} does.practise
 * @param {() => void} does.takeStock
 */
export function learningPart(study, { practise, takeStock }) {
  /** @type {(page: string, label: string) => HTMLElement} */
  const link = (page, label) => h("a", { href: `/studies/${study.slug}/${page}/?home` }, label);
  const options = Object.entries(respondentNames()).map(([value, name]) => h("option", { value }, name));
  const respondent = h("select", {}, options);
  const languages = study.languages.map(([value, name]) =>
    h("option", { value, lang: value, selected: baseOf(value) === baseOf(ownLanguage().code) }, name),
  );
  const language = h("select", {}, languages);
  const practice = [
    h(
      "p",
      {},
      gettext(
        "Practise alone, with a simulated respondent who answers in writing. Read the script aloud, as you would to a person. You get feedback at the end.",
      ),
    ),
    h(
      "div",
      { class: "start" },
      h("label", {}, h("span", {}, gettext("Simulated respondent")), respondent),
      languages.length > 1 && h("label", {}, h("span", {}, gettext("Practise in")), language),
      h(
        "button",
        {
          class: study.training_only && "primary",
          onclick: () => practise(respondent.value, language.value),
        },
        gettext("Start practising"),
      ),
      h("button", { onclick: takeStock }, gettext("Keep some for practice offline")),
    ),
  ];
  const steps = [
    link("script", gettext("Read the script")),
    link("model-interview", gettext("Watch a model interview")),
    practice,
    link("quiz", gettext("Take the quiz")),
  ];
  return h(
    "details",
    { class: "part learning", open: study.training_only || study.is_new_to_it },
    h("summary", {}, h("strong", {}, gettext("Learn and practise"))),
    h(
      "ol",
      {},
      steps.map((step) => h("li", {}, step)),
    ),
  );
}

/**
 * What the study still asks of someone before their first real interview.
 * @param {Clearance} clearance
 */
export function clearanceNotice({ needs, clean, has_passed_quiz }) {
  /** @type {(isDone: boolean, text: string) => HTMLElement} */
  const item = (isDone, text) =>
    h(
      "li",
      {},
      h("span", { class: isDone ? "badge good" : "badge" }, isDone ? gettext("Done") : gettext("To do")),
      text,
    );
  const needed = needs.clean_interviews;
  const interviews = gettext("Clean training interviews: {done} of {needed}", {
    done: Math.min(clean, needed),
    needed,
  });
  return h(
    "div",
    { class: "notice" },
    h("p", {}, h("strong", {}, gettext("Before your next real interview"))),
    h(
      "ul",
      { class: "checks" },
      needed > 0 && item(clean >= needed, interviews),
      needs.quiz && item(has_passed_quiz, gettext("Pass the quiz")),
      needs.approval && item(false, gettext("Your manager's word")),
    ),
  );
}

export function clearedNotice() {
  return h(
    "p",
    { class: "notice good" },
    h("strong", {}, gettext("You are cleared for real interviews.")),
    " ",
    gettext(
      "In those, the script is closed at first: press Script above the question, or keep the booklet beside you.",
    ),
  );
}
