// Two lives, as bars on one axis of years.
import { h } from "../dom.js";
import { rankedCards, stateToValue } from "../machine.js";
import { description, heading, ladder } from "./parts.js";
/** @import {Screen} from "../types.js" */

/** @param {Screen} screen */
export function tradeOff(screen) {
  const { interview, state, step, words } = screen;
  const { nodes, lead_years: leadYears, state_years: stateYears } = interview.script.routing;
  const offer = state.answer ?? nodes[state.node];
  const hasLead = offer.interval ? offer.interval[0] < 0 || nodes[0].lead_time : offer.lead_time;
  const lead = hasLead ? leadYears : 0;
  const lives = offer.interval
    ? offer.interval.map((value, end) => {
        const years = Math.round(2 * (lead + value * stateYears)) / 2;
        return lifeA(screen, end ? "life_a_longer" : "life_a_shorter", years);
      })
    : [lifeA(screen, "life_a", offer.years)];
  const question = state.answer ? (offer.interval ? "confirm_interval" : "confirm_same") : "tto_question";
  const valued = stateToValue(interview, state);
  return [
    heading(words.text(question)),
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
      description(screen, valued),
    ),
    needsReminder(screen) && h("p", { class: "reminder", role: "note" }, words.text("lead_time_reminder")),
    state.answer ? confirmation(screen) : choices(screen),
    interview.script.shows_ranking && step.role === "main" && ranking(screen, valued),
  ];
}

/**
 * Shown on the last example, and where there is a confirmation only then, when it can still be mended.
 * @param {Screen} screen
 */
function needsReminder({ interview, state, step }) {
  const isLastExample = step.role === "example" && step.number === step.total;
  return isLastExample && !state.leadTimeShown && (state.answer !== null || !interview.script.confirms);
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

/**
 * @param {Screen} screen
 * @param {string} valued
 */
function ranking(screen, valued) {
  const { interview, state, words } = screen;
  /** @param {string} card */
  const shown = (card) =>
    h("div", { class: "card", "aria-current": card === valued && "true" }, description(screen, card));
  return h(
    "section",
    { class: "own-ranking", tabindex: 0, "aria-labelledby": "own-ranking" },
    h("h2", { id: "own-ranking" }, words.text("ranking_yours")),
    ladder(rankedCards(interview, state), (card) => state.ranks[card], shown),
  );
}
