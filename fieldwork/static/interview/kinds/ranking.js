// Ranking the states of the cTTO block, and dead, from best to worst.
import { h } from "../common/dom.js";
import { card, heading, ladder, nextButton } from "./parts.js";
/** @import {Kind, Place} from "../types.js" */

/** @typedef {{ranks: Record<string, number>}} Task */
/** @typedef {import("../types.js").Screen<Task>} Screen */

/** @type {Kind<Task>} */
export const ranking = {
  start: () => ({ ranks: {} }),
  canGoOn: ({ step, task }) => step.cards.every((name) => name in task.ranks),
  handle({ task }, { kind, control = "", value }) {
    if (kind === "next") return { move: "on" };
    if (kind !== "rank") return;
    const ranks = { ...task.ranks, [control]: Number(value) };
    if (!value) delete ranks[control];
    return { task: { ranks }, asksAnew: true };
  },
  wayPast: ({ step }) => [
    ...step.cards.map((control, place) => ({ kind: "rank", control, value: String(place + 1) })),
    { kind: "next" },
  ],
  draw,
  view: (screen) => (screen.canGoOn ? "check" : "deck"),
  movesItsButtons: true,
};

/**
 * The ranks given so far, and those cards from best to worst. Ties keep the plan's order.
 * @param {Place<unknown>} place At the ranking or after it.
 */
export function ownRanking({ interview: { plan }, state }) {
  const index = plan.steps.findIndex((step) => step.screen === "ranking");
  const { ranks } = /** @type {Task} */ (state.tasks[index]);
  const ranked = plan.steps[index].cards.filter((name) => name in ranks);
  return { ranks, order: ranked.sort((a, b) => ranks[a] - ranks[b]) };
}

/**
 * Picking the best of the rest needs no dragging, so it works by touch, mouse and keyboard alike.
 * @param {Screen} screen
 */
function draw(screen) {
  const { step, words, button } = screen;
  const { ranks, order } = ownRanking(screen);
  const last = Math.max(0, ...Object.values(ranks));
  /** @type {(label: string, control: string, rank: number | "") => HTMLElement} */
  const place = (label, control, rank) =>
    button(words.text(label), { kind: "rank", control, value: String(rank) }, { "data-rank": label });
  const left = step.cards
    .filter((name) => !(name in ranks))
    .map((name) =>
      card(
        screen,
        name,
        place("ranking_place", name, last + 1),
        last > 0 && place("ranking_tie", name, last),
      ),
    );
  // Only the last rank can be taken back, which keeps the ranks without gaps.
  const latest = order.at(-1);
  const isDone = left.length === 0;
  return [
    heading(words.text(isDone ? "ranking_yours" : "ranking_body")),
    h("p", {}, words.text(isDone ? "ranking_check" : "ranking_title")),
    isDone
      ? h("p", { class: "ladder-end" }, words.text("best"))
      : h("div", { class: "deck", "data-about": true }, left),
    isDone &&
      ladder(
        screen,
        order,
        (name) => ranks[name],
        (name) => card(screen, name),
      ),
    isDone && h("p", { class: "ladder-end" }, words.text("worst")),
    h(
      "div",
      { class: "navigation latest" },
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
