// Which screen and offer an interview's events lead to. The rules are in the plan and the routing table.
/** @import {Action, Interview, Offer} from "./types.js" */

/**
 * @typedef {object} State
 * @property {string} status
 * @property {number} index
 * @property {boolean} paused
 * @property {Record<string, string>} answers
 * @property {Record<string, number>} ranks
 * @property {Record<string, boolean>} flagged
 * @property {{role: string, state: string, answer: Offer}[]} valued
 * @property {boolean} leadTimeShown In any example so far.
 * @property {number} turn Counts the changes of what is asked, to tell a late click from a meant one.
 * @property {number} node
 * @property {Offer | null} answer Awaiting confirmation.
 * @property {string} choice
 * @property {Record<string, string> | null} worseThanDead Set while that is being asked.
 */

const FRESH_TASK = { node: 0, answer: null, choice: "", worseThanDead: null };

/** @returns {State} */
export function initialState() {
  const records = { answers: {}, ranks: {}, flagged: {}, valued: [] };
  return {
    status: "drawn",
    index: 0,
    paused: false,
    leadTimeShown: false,
    turn: 0,
    ...records,
    ...FRESH_TASK,
  };
}

/**
 * @param {Interview} interview
 * @param {State} state
 */
export function offerOnScreen({ plan, script }, state) {
  const step = plan.steps[state.index];
  if (step.screen === "ctto") return script.routing.nodes[state.node].offer;
  return step.screen === "dce" ? `${step.left}/${step.right}` : "";
}

/**
 * The ranked cards from best to worst. Ties keep the plan's order.
 * @param {Interview} interview
 * @param {State} state
 */
export function rankedCards({ plan }, { ranks }) {
  const cards = plan.steps.find((step) => step.screen === "ranking")?.cards ?? [];
  return cards.filter((card) => card in ranks).sort((a, b) => ranks[a] - ranks[b]);
}

/**
 * @param {Interview} interview
 * @param {State} state
 */
export function stateToValue(interview, state) {
  const step = interview.plan.steps[state.index];
  if (step.ranked_place !== undefined) {
    return rankedCards(interview, state).filter((card) => card !== "dead")[step.ranked_place];
  }
  const first = state.valued[0]?.answer;
  const endedBelow = first && (first.value < 0 || (first.offer === "0L" && !first.interval));
  return (endedBelow && step.state_after_lead_time) || step.state;
}

/**
 * @param {Interview} interview
 * @param {State} state
 */
export function canGoOn({ plan, script }, state) {
  const step = plan.steps[state.index];
  switch (step.screen) {
    case "questions":
      return step.questions.every((name) => !script.questions[name].required || state.answers[name]);
    case "ranking":
      return step.cards.every((card) => card in state.ranks);
    case "dce":
      return state.worseThanDead ? Object.keys(state.worseThanDead).length === 2 : state.choice !== "";
    case "ctto":
      return state.answer !== null;
    default:
      return true;
  }
}

/**
 * @param {Interview} interview
 * @param {State} before
 * @param {Action} action
 * @returns {State}
 */
export function apply(interview, before, action) {
  const state = { ...before, ...changes(interview, before, action) };
  const { screen, role } = interview.plan.steps[state.index];
  if (screen === "ctto" && role === "example" && interview.script.routing.nodes[state.node].lead_time) {
    state.leadTimeShown = true;
  }
  return state;
}

/**
 * @param {Interview} interview
 * @param {State} state
 * @param {Action} action
 * @returns {Partial<State>}
 */
function changes(interview, state, { kind, control = "", value = "" }) {
  const step = interview.plan.steps[state.index];
  const turn = state.turn + 1;
  switch (kind) {
    case "start":
      return { status: "in_progress" };
    case "pause":
    case "resume":
      return { paused: kind === "pause", turn };
    case "abandon":
      return { status: "abandoned", turn };
    case "restart":
      return { ...FRESH_TASK, turn };
    case "back":
      return step.screen === "ctto" ? { answer: null, turn } : { index: state.index - 1, turn };
    case "answer":
      if (state.worseThanDead) return { worseThanDead: { ...state.worseThanDead, [control]: value } };
      return { answers: { ...state.answers, [control]: value } };
    case "flag":
      return { flagged: { ...state.flagged, [control]: value === "1" } };
    case "rank": {
      const ranks = { ...state.ranks, [control]: Number(value) };
      if (!value) delete ranks[control];
      return { ranks, turn };
    }
    case "choose":
      if (step.screen === "dce") return { choice: control };
      if (step.screen === "ctto") return tradeOff(interview, state, control);
      return control === "yes" ? advance(interview, state) : { status: "refused", turn };
    case "next":
      if (step.asks_dead && !state.worseThanDead) return { worseThanDead: {}, turn };
      return advance(interview, state);
    default:
      return {};
  }
}

/**
 * @param {Interview} interview
 * @param {State} state
 * @param {string} control
 * @returns {Partial<State>}
 */
function tradeOff(interview, state, control) {
  const { nodes } = interview.script.routing;
  const node = control === "a" || control === "b" ? nodes[state.node][control] : state.node;
  if (control !== "same" && !nodes[node].interval) return { node, turn: state.turn + 1 };
  const answer = nodes[node];
  return interview.script.confirms
    ? { answer, turn: state.turn + 1 }
    : advance(interview, { ...state, answer });
}

/**
 * @param {Interview} interview
 * @param {State} state
 * @returns {Partial<State>}
 */
function advance(interview, state) {
  const { steps } = interview.plan;
  const { answer, index } = state;
  const turn = state.turn + 1;
  if (index + 1 === steps.length) return { status: "complete", turn };
  const done = answer ? [{ role: steps[index].role, state: stateToValue(interview, state), answer }] : [];
  return { ...FRESH_TASK, index: index + 1, valued: [...state.valued, ...done], turn };
}
