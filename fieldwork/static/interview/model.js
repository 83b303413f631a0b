// A model interview that plays by itself on the real screens, with a simulated respondent. Nothing is stored.
import { h } from "./common/dom.js";
import { gettext, useLanguage } from "./common/language.js";
import { Wording } from "./common/wording.js";
import { apply, initialState, kindAt, placeOf } from "./log/machine.js";
import { Session } from "./log/session.js";
import { interviewersTools } from "./screen/interviewers_tools.js";
import { Presenter } from "./screen/presenter.js";
import { cueOf } from "./training/respondent.js";
/** @import {Action, Interview, LogEvent} from "./types.js" */

/** @typedef {{before: number, action: Action, part: string}} Move `before` counts the actions that lead to its screen. */

const MS_PER_WORD = 400; // an easy pace for reading aloud
const SHORTEST_MS = 2500;

/** @type {{interview: Interview, language: string, own_language: string}} */
const { interview, language, own_language } = JSON.parse(document.getElementById("model")?.textContent ?? "");
useLanguage(own_language);
const words = new Wording(interview.script, language);
const root = /** @type {HTMLElement} */ (document.getElementById("app"));
const playButton = /** @type {HTMLButtonElement} */ (document.getElementById("play"));
// It fills as a step is spoken, which can take a minute.
const waitLine = /** @type {HTMLElement} */ (document.getElementById("wait"));
const partList = /** @type {HTMLSelectElement} */ (document.getElementById("part"));

/** The whole interview is worked out first, so that it can be stepped through in either direction. */
function rehearse() {
  /** @type {Action[]} */
  const actions = [];
  /** @type {Move[]} */
  const moves = [];
  let state = initialState(interview);
  /** @param {Action} action */
  const act = (action) => {
    actions.push(action);
    state = apply(interview, state, action);
  };
  act({ kind: "start" });
  act({ kind: "answer", control: "language", value: language });
  act({ kind: "answer", control: "practice_respondent", value: "typical" });
  let part = words.text("welcome_title");
  while (state.status !== "complete") {
    const place = placeOf(interview, state);
    const screen = /** @type {import("./types.js").Screen<unknown>} */ ({ ...place, words });
    const todo = cueOf(screen)?.actions ?? kindAt(place).wayPast(place);
    const last = todo[todo.length - 1];
    todo.slice(0, -1).forEach(act);
    part = beginningAt(screen) ?? part;
    moves.push({ before: actions.length, action: last, part });
    act(last);
  }
  return { actions, moves };
}

/**
 * The title of the part that this screen begins, if it begins one.
 * @param {import("./types.js").Screen<unknown>} screen
 */
function beginningAt({ step }) {
  if (step.role === "example") return `${words.text("example_title")} ${words.number(step.number)}`;
  return words.texts[`${step.task}_title`];
}

const { actions, moves } = rehearse();
let shown = 0;
let timer = 0;
let isPlaying = false;
/** @type {Presenter | undefined} */
let presenter;

/** @param {number} wanted */
function show(wanted) {
  shown = Math.min(Math.max(wanted, 0), moves.length - 1);
  const { before, action, part } = moves[shown];
  presenter?.close();
  const events = /** @type {LogEvent[]} */ (actions.slice(0, before));
  presenter = new Presenter(root, new Session(interview, events, async () => {}, 0), interviewersTools());
  for (const screenPart of root.querySelectorAll("header, main")) screenPart.toggleAttribute("inert", true);
  const value = action.kind === "rank" ? '[data-rank="ranking_place"]' : "";
  const pressed = root.querySelector(`[data-control="${CSS.escape(action.control ?? "")}"]${value}`);
  pressed?.classList.add("clicked");
  pressed?.scrollIntoView({ block: "nearest" });
  partList.value = part;
  const position = gettext(
    "Step {number} of {total}, at the pace of reading aloud. The outlined button is pressed next.",
    {
      number: shown + 1,
      total: moves.length,
    },
  );
  document.getElementById("caption")?.replaceChildren(position);
  setPlaying(isPlaying && shown < moves.length - 1);
}

/** As long as it takes to say what is said, and to read out a new screen. */
function timeNeeded() {
  const isNewScreen = shown === 0 || moves[shown - 1].action.kind === "next";
  const aloud = `.spoken, .says, .exchange${isNewScreen ? ", .reading, .valued, .pair tbody, .options" : ""}`;
  const text = [...root.querySelectorAll(aloud)].map((part) => /** @type {HTMLElement} */ (part).innerText);
  return Math.max(SHORTEST_MS, MS_PER_WORD * text.join(" ").split(/\s+/).length);
}

/** @param {boolean} plays */
function setPlaying(plays) {
  isPlaying = plays;
  clearTimeout(timer);
  playButton.textContent = plays ? gettext("Pause") : gettext("Play");
  for (const animation of waitLine.getAnimations()) animation.cancel();
  if (!plays) return;
  const duration = timeNeeded();
  timer = setTimeout(() => show(shown + 1), duration);
  waitLine.animate({ width: ["0%", "100%"] }, duration);
}

/** @param {number} by */
function step(by) {
  isPlaying = false;
  show(shown + by);
}

const parts = [...new Set(moves.map(({ part }) => part))];
partList.append(...parts.map((part) => h("option", { value: part }, part)));
partList.addEventListener("change", () => show(moves.findIndex(({ part }) => part === partList.value)));
playButton.addEventListener("click", () => {
  if (!isPlaying && shown === moves.length - 1) show(0);
  setPlaying(!isPlaying);
});
document.getElementById("earlier")?.addEventListener("click", () => step(-1));
document.getElementById("later")?.addEventListener("click", () => step(1));
isPlaying = true;
show(0);
// They start disabled, or a click before this script ran would be lost.
for (const control of document.querySelectorAll(".replay-bar :disabled")) control.removeAttribute("disabled");
