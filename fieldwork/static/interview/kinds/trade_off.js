// The time trade-off: two lives, as bars on one axis of years. The order of the offers is in the routing table.
import { h } from "../dom.js";
import { description, heading, ladder } from "../parts.js";
import { ownRanking } from "./ranking.js";
/** @import {Change, Kind, Offer, Place} from "../types.js" */

/**
 * @typedef {object} Task
 * @property {string} valued The health state.
 * @property {number} node
 * @property {number[]} trail The node before each move and restart, for undoing them.
 * @property {Offer | null} answer Awaiting confirmation, until the task is left.
 * @property {boolean} leadTimeShown In this task or an earlier one.
 */
/** @typedef {import("../types.js").Screen<Task>} Screen */

/** @type {Kind<Task>} */
export const tradeOff = {
  start(place) {
    const shownBefore = valuedSoFar(place).some(({ leadTimeShown }) => leadTimeShown);
    const leadTimeShown = shownBefore || place.interview.script.routing.nodes[0].lead_time;
    return { valued: stateToValue(place), node: 0, trail: [], answer: null, leadTimeShown };
  },
  reopen: ({ interview, task }, isLatest) =>
    isLatest && !interview.script.confirms ? { task: { ...task, answer: null } } : undefined,
  offer: ({ interview, task }) => interview.script.routing.nodes[task.node].offer,
  canGoOn: ({ task }) => task.answer !== null,
  handle(place, { kind, control = "" }) {
    const { task } = place;
    switch (kind) {
      case "choose":
        return choose(place, control);
      case "restart":
        return { task: { ...movedTo(task, 0), answer: null }, asksAnew: true };
      case "undo":
        if (!task.trail.length) return { move: "back" };
        return {
          task: { ...task, node: task.trail[task.trail.length - 1], trail: task.trail.slice(0, -1) },
          asksAnew: true,
        };
      case "back":
        return { task: { ...task, answer: null }, asksAnew: true };
      case "next":
        return { move: "on" };
    }
  },
  wayPast: ({ task }) => [...(task.answer ? [] : [{ kind: "choose", control: "same" }]), { kind: "next" }],
  draw,
  view: ({ task }) => (task.answer ? "confirmation" : "offer"),
  title({ step, words }) {
    const number = words.text("task_number", { number: step.number, total: step.total });
    return step.role === "main" ? number : `${words.text(`${step.role}_title`)}: ${number}`;
  },
  tools: ({ task, words, button, canGoBack }) => [
    button(
      words.text("undo"),
      { kind: task.answer ? "back" : "undo", control: "undo" },
      { disabled: !(task.answer || task.trail.length || canGoBack) },
    ),
    button(words.text("restart"), { kind: "restart", control: "restart" }),
  ],
};

/** @type {(task: Task, node: number) => Task} */
const movedTo = (task, node) => ({ ...task, node, trail: [...task.trail, task.node] });

/**
 * The finished trade-offs, in order.
 * @param {Place<unknown>} place
 */
export function valuedSoFar({ interview, state }) {
  return interview.plan.steps.slice(0, state.index).flatMap(({ screen, role }, index) => {
    if (screen !== "ctto") return [];
    const { valued, answer, leadTimeShown } = /** @type {Task} */ (state.tasks[index]);
    return answer ? [{ role, state: valued, answer, leadTimeShown }] : [];
  });
}

/** @param {Place<unknown>} place */
function stateToValue(place) {
  const { step } = place;
  if (step.ranked_place !== undefined) {
    return ownRanking(place).order.filter((card) => card !== "dead")[step.ranked_place];
  }
  const first = valuedSoFar(place)[0]?.answer;
  const endedBelow = first && (first.value < 0 || (first.offer === "0L" && !first.interval));
  return (endedBelow && step.state_after_lead_time) || step.state;
}

/**
 * @param {Place<Task>} place
 * @param {string} control
 * @returns {Change<Task>}
 */
function choose({ interview: { script }, task }, control) {
  const { nodes } = script.routing;
  const node = control === "a" || control === "b" ? nodes[task.node][control] : task.node;
  if (control !== "same" && !nodes[node].interval) {
    return {
      task: { ...movedTo(task, node), leadTimeShown: task.leadTimeShown || nodes[node].lead_time },
      asksAnew: true,
    };
  }
  const answered = { ...task, answer: nodes[node] };
  return script.confirms ? { task: answered, asksAnew: true } : { task: answered, move: "on" };
}

/** @param {Screen} screen */
function draw(screen) {
  const { interview, task, step, words } = screen;
  const { nodes, lead_years: leadYears, state_years: stateYears } = interview.script.routing;
  const offer = task.answer ?? nodes[task.node];
  const hasLead = offer.interval ? offer.interval[0] < 0 || nodes[0].lead_time : offer.lead_time;
  const lead = hasLead ? leadYears : 0;
  const lives = offer.interval
    ? offer.interval.map((value, end) => {
        const years = Math.round(2 * (lead + value * stateYears)) / 2;
        return lifeA(screen, end ? "life_a_longer" : "life_a_shorter", years);
      })
    : [lifeA(screen, "life_a", offer.years)];
  const toConfirm = offer.interval ? "confirm_interval" : "confirm_same";
  return [
    heading(words.text(task.answer ? toConfirm : "tto_question")),
    h(
      "div",
      { class: offer.interval ? "lives three" : "lives", "--span": lead + stateYears },
      lives,
      axis(screen, lead + stateYears),
      lifeB(screen, lead, stateYears),
    ),
    h(
      "section",
      { class: "valued" },
      h("h2", {}, words.text("described_health")),
      description(screen, task.valued),
    ),
    needsReminder(screen) && h("p", { class: "reminder", role: "note" }, words.text("lead_time_reminder")),
    task.answer ? confirmation(screen) : choices(screen),
    interview.script.shows_ranking && step.role === "main" && ranking(screen),
  ];
}

/**
 * Shown on the last example, and where there is a confirmation only then, when it can still be mended.
 * @param {Screen} screen
 */
function needsReminder({ interview, task, step }) {
  const isLastExample = step.role === "example" && step.number === step.total;
  return isLastExample && !task.leadTimeShown && (task.answer !== null || !interview.script.confirms);
}

/**
 * @param {"healthy" | "ill"} kind
 * @param {number} years
 * @param {string} label
 */
function stretch(kind, years, label) {
  return (
    years > 0 && h("div", { class: `stretch ${kind}`, "--years": years }, years >= 3 && h("span", {}, label))
  );
}

/**
 * @param {string} name
 * @param {string} sentence
 */
const caption = (name, sentence) =>
  h("p", { class: "caption" }, h("strong", {}, name), " ", h("span", {}, sentence));

/**
 * @param {Screen} screen
 * @param {string} name
 * @param {number} years
 */
function lifeA({ words }, name, years) {
  const sentence = years
    ? words.text("life_in_full_health", { time: words.years(years) })
    : words.text("immediate_death");
  return h(
    "div",
    { class: "life a" },
    caption(words.text(name), sentence),
    h("div", { class: "bar", "aria-hidden": "true" }, stretch("healthy", years, words.text("full_health"))),
  );
}

/**
 * @param {Screen} screen
 * @param {number} lead
 * @param {number} years
 */
function lifeB({ words }, lead, years) {
  const time = words.years(years);
  const sentence = lead
    ? words.text("life_with_lead_time", { lead: words.years(lead), time })
    : words.text("life_in_state", { time });
  const stretches = [
    stretch("healthy", lead, words.text("full_health")),
    stretch("ill", years, words.text("described_health")),
  ];
  return h(
    "div",
    { class: "life b" },
    h("div", { class: "bar", "aria-hidden": "true" }, stretches),
    caption(words.text("life_b"), sentence),
  );
}

/**
 * @param {Screen} screen
 * @param {number} span
 */
function axis({ words }, span) {
  const years = Array.from({ length: span + 1 }, (_, year) => h("span", {}, words.number(year)));
  return h(
    "div",
    { class: "axis", "aria-hidden": "true" },
    h("div", { class: "marks" }, years),
    h("p", {}, words.text("axis")),
  );
}

/** @param {Screen} screen */
function choices({ words, button }) {
  const buttons = ["a", "same", "b"].map((control) =>
    button(words.text(`choose_${control}`), { kind: "choose", control }),
  );
  return h("div", { class: "answers" }, buttons);
}

/** @param {Screen} screen */
function confirmation({ words, button }) {
  return h(
    "div",
    { class: "answers" },
    button(words.text("confirm_back"), { kind: "back", control: "back" }),
    button(words.text("confirm_yes"), { kind: "next", control: "confirm" }, { class: "primary" }),
  );
}

/** @param {Screen} screen */
function ranking(screen) {
  const { task, words } = screen;
  const { ranks, order } = ownRanking(screen);
  /** @param {string} card */
  const shown = (card) =>
    h("div", { class: "card", "aria-current": card === task.valued && "true" }, description(screen, card));
  return h(
    "section",
    { class: "own-ranking", tabindex: 0, "aria-labelledby": "own-ranking" },
    h("h2", { id: "own-ranking" }, words.text("ranking_yours")),
    ladder(order, (card) => ranks[card], shown),
  );
}
