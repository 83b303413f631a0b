// The screens that belong to no task: paused, and ended.
import { detailsForm } from "../common/details.js";
import { h, limitLength } from "../common/dom.js";
import { dropDrafts, withDraft } from "../common/drafts.js";
import { gettext, ownLanguage } from "../common/language.js";
import { drop } from "../common/taps.js";
import { LONGEST_ANSWER } from "../kinds/inputs.js";
import { heading } from "../kinds/parts.js";
/** @import {Details} from "../types.js" */
/** @typedef {import("../types.js").Screen<unknown>} Screen */

/** @param {Screen} screen */
export function paused(screen) {
  const { state, words, button } = screen;
  const { section, holdsBack } = correction(screen);
  // A simulated respondent has no code, and their interview can never be a real one.
  const details = state.details.practice_respondent ? [] : [detailsInWords(screen), section];
  /** @param {Event} click */
  const unlessUnsaved = (click) => {
    const leavesThePause = /** @type {Element} */ (click.target).closest("a, button");
    if (leavesThePause && holdsBack()) drop(click);
  };
  const navigation = h(
    "div",
    { class: "navigation" },
    h("a", { href: "#", class: "button" }, words.text("home")),
    button(words.text("resume"), { kind: "resume", control: "resume" }, { class: "primary" }),
  );
  const ending = state.status === "in_progress" ? endingEarly(screen) : undefined;
  for (const part of [navigation, ending]) part?.addEventListener("click", unlessUnsaved, { capture: true });
  return [
    heading(words.text("paused_title")),
    h("p", { class: "reading" }, words.text("paused_body")),
    navigation,
    h("div", { class: "rarely", "data-aside": true }, details, ending),
  ];
}

/** @param {Screen} screen */
function detailsInWords({ state: { details }, words }) {
  const mode = words.texts[`mode_${details.interview_mode}`];
  return h(
    "p",
    { role: "status" },
    h("bdi", {}, details.respondent),
    " · ",
    words.language.name,
    mode && ` · ${mode}`,
  );
}

/** @param {Screen} screen */
function correction({ interview, state: { details: given }, words, act, wasUsed }) {
  const name = `${interview.id} details`;
  const { element, isEdited, discard } = detailsForm({
    name,
    texts: words.texts,
    languages: Object.entries(interview.script.languages).map(([code, { name }]) => [code, name]),
    given,
    submit: h("button", { "data-control": "correct" }, words.text("save")),
    wasUsed,
    done(details) {
      const changed = Object.entries(details).filter(
        ([control, value]) => value !== given[/** @type {keyof Details} */ (control)],
      );
      dropDrafts(name);
      section.open = false;
      unsaved.replaceChildren();
      act(...changed.map(([control, value]) => ({ kind: "correct", control, value })));
    },
  });
  const unsaved = h("div", { class: "problem", role: "alert" });
  const summary = h("summary", {}, words.text("correct_details"));
  const section = h("details", { open: isEdited() }, summary, element, unsaved);
  const onclick = () => {
    discard();
    unsaved.replaceChildren();
  };
  /** A correction that was typed must be saved or discarded, and is never dropped in passing. */
  const holdsBack = () => {
    if (!isEdited()) return false;
    const discarding = h(
      "button",
      { type: "button", "data-control": "discard", onclick },
      words.text("discard"),
    );
    unsaved.replaceChildren(words.text("not_saved"), discarding);
    section.open = true;
    unsaved.scrollIntoView({ block: "nearest" });
    act({ kind: "click", control: "unsaved" });
    return true;
  };
  return { section, holdsBack };
}

/** @param {Screen} screen */
function endingEarly({ interview, words, act }) {
  const reason = h("input", {
    id: "reason",
    required: true,
    pattern: ".*\\S.*",
    autocomplete: "off",
  });
  const open = withDraft(reason, `${interview.id} reason`);
  limitLength(reason, LONGEST_ANSWER, words.texts.too_long);
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    act({ kind: "abandon", control: "abandon", value: reason.value });
  };
  return h(
    "details",
    { class: "abandon", open },
    h("summary", {}, words.text("abandon")),
    h(
      "form",
      { onsubmit },
      h("label", { for: "reason" }, words.text("abandon_reason")),
      reason,
      h("button", { "data-control": "abandon" }, words.text("abandon_confirm")),
    ),
  );
}

/** @param {Screen} screen */
export function ended({ interview, state, words }) {
  const isTraining = state.details.training === "1";
  const toFeedback = { href: `#feedback/${interview.study}/${interview.id}`, lang: ownLanguage().code };
  return [
    heading(words.text("ended_title")),
    h("p", { class: "reading" }, words.text("ended_body")),
    h(
      "div",
      { class: "navigation" },
      h("a", { href: "#", class: isTraining ? "button" : "button primary" }, words.text("home")),
      isTraining && h("a", { class: "button primary", ...toFeedback }, gettext("See my feedback")),
    ),
  ];
}
