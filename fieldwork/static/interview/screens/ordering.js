// The screens that show states in order: the ranking task, and feedback on the cTTO answers.
import { h } from "../dom.js";
import { rankedCards } from "../machine.js";
import { description, heading, ladder, navigation, nextButton } from "./parts.js";
/** @import {Screen} from "../types.js" */

/**
 * A card whose buttons are announced with its description.
 * @param {Screen} screen
 * @param {string} state
 * @param {...(HTMLElement | false)} buttons
 */
function card(screen, state, ...buttons) {
  const sentences = description(screen, state);
  sentences.id = `card-${state}`;
  for (const button of buttons) if (button) button.setAttribute("aria-describedby", sentences.id);
  return h("div", { class: "card" }, sentences, h("div", { class: "card-actions" }, buttons));
}

/** @param {Screen} screen */
export function feedback(screen) {
  const { state, words, button } = screen;
  const main = state.valued.filter(({ role }) => role === "main");
  const values = Object.fromEntries(main.map((task) => [task.state, task.answer.value]));
  /** @param {string} control */
  const flaggable = (control) => {
    const flagged = Boolean(state.flagged[control]);
    const action = { kind: "flag", control, value: flagged ? "0" : "1" };
    return card(
      screen,
      control,
      button(words.text("feedback_flag"), action, { "aria-pressed": String(flagged) }),
    );
  };
  return [
    heading(words.text("feedback_title")),
    h("p", {}, words.text("feedback_body")),
    h("p", { class: "ladder-end" }, words.text("best")),
    ladder(
      main.map((task) => task.state),
      (valued) => -values[valued],
      flaggable,
    ),
    h("p", { class: "ladder-end" }, words.text("worst")),
    navigation(screen, nextButton(screen)),
  ];
}

/**
 * Picking the best of the rest needs no dragging, so it works by touch, mouse and keyboard alike.
 * @param {Screen} screen
 */
export function ranking(screen) {
  const { interview, state, step, words, button } = screen;
  const last = Math.max(0, ...Object.values(state.ranks));
  /** @type {(label: string, control: string, rank: number | "") => HTMLElement} */
  const place = (label, control, rank) =>
    button(words.text(label), { kind: "rank", control, value: String(rank) }, { "data-rank": label });
  const left = step.cards
    .filter((name) => !(name in state.ranks))
    .map((name) =>
      card(
        screen,
        name,
        place("ranking_place", name, last + 1),
        last > 0 && place("ranking_tie", name, last),
      ),
    );
  // Only the last rank can be taken back, which keeps the ranks without gaps.
  const order = rankedCards(interview, state);
  const latest = order.at(-1);
  const isDone = left.length === 0;
  return [
    heading(words.text(isDone ? "ranking_yours" : "ranking_body")),
    h("p", {}, words.text(isDone ? "ranking_check" : "ranking_title")),
    isDone ? h("p", { class: "ladder-end" }, words.text("best")) : h("div", { class: "deck" }, left),
    isDone &&
      ladder(
        order,
        (name) => state.ranks[name],
        (name) => card(screen, name),
      ),
    isDone && h("p", { class: "ladder-end" }, words.text("worst")),
    h(
      "div",
      { class: "latest" },
      h(
        "p",
        {},
        latest && [h("strong", {}, words.text("ranking_latest")), " ", words.describe(latest).join("; ")],
      ),
      latest && place("ranking_remove", latest, ""),
      nextButton(screen),
    ),
  ];
}
