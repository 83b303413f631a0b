// Which screen an interview's events lead to. What an action means on a screen is up to its kind of task.
import { KINDS } from "./kinds/index.js";
/** @import {Action, Change, Interview, Place, State} from "./types.js" */

/**
 * @param {Interview} interview
 * @returns {State}
 */
export function initialState(interview) {
  return enter(interview, { status: "drawn", index: 0, paused: false, turn: 0, answers: {}, tasks: [] }, 0);
}

/**
 * @param {Interview} interview
 * @param {State} state
 * @returns {Place<any>}
 */
export function placeOf(interview, state) {
  return { interview, state, step: interview.plan.steps[state.index], task: state.tasks[state.index] };
}

/** @param {Place<unknown>} place */
export const kindAt = ({ step }) => KINDS[step.screen];

/** @param {Place<unknown>} place */
export const offerOnScreen = (place) => kindAt(place).offer?.(place) ?? "";

/** @param {Place<unknown>} place */
export const canGoOn = (place) => kindAt(place).canGoOn?.(place) ?? true;

/** @param {Place<unknown>} place */
export function canGoBack({ interview, state }) {
  return state.index > 0 && Boolean(KINDS[interview.plan.steps[state.index - 1].screen].canBeReturnedTo);
}

/**
 * @param {Interview} interview
 * @param {State} state
 * @param {Action} action
 * @returns {State}
 */
export function apply(interview, state, action) {
  const turn = state.turn + 1;
  switch (action.kind) {
    case "start":
      return { ...state, status: "in_progress" };
    case "pause":
    case "resume":
      return { ...state, paused: action.kind === "pause", turn };
    case "abandon":
      return { ...state, status: "abandoned", turn };
    default: {
      const place = placeOf(interview, state);
      return changed(interview, state, kindAt(place).handle(place, action) ?? {});
    }
  }
}

/**
 * @param {Interview} interview
 * @param {State} before
 * @param {Change<unknown>} change
 * @returns {State}
 */
function changed(interview, before, { task, answers, move, asksAnew }) {
  const { index } = before;
  const state = {
    ...before,
    answers: { ...before.answers, ...answers },
    tasks: task ? [...before.tasks.slice(0, index), task] : before.tasks,
    turn: move || asksAnew ? before.turn + 1 : before.turn,
  };
  if (move === "refuse") return { ...state, status: "refused" };
  if (move === "back") return enter(interview, state, index - 1);
  if (move !== "on") return state;
  const isLast = index + 1 === interview.plan.steps.length;
  return isLast ? { ...state, status: "complete" } : enter(interview, state, index + 1);
}

/**
 * @param {Interview} interview
 * @param {State} before
 * @param {number} index
 * @returns {State}
 */
function enter(interview, before, index) {
  const state = { ...before, index, tasks: before.tasks.slice(0, index) };
  const place = placeOf(interview, state);
  return { ...state, tasks: [...state.tasks, kindAt(place).start?.(place)] };
}
