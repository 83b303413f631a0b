// Which screen an interview's events lead to. What an action means on a screen is up to its kind of task.
import { KINDS } from "../kinds/index.js";
/** @import {Action, Change, Interview, Place, State} from "../types.js" */

/**
 * @param {Interview} interview
 * @returns {State}
 */
export function initialState(interview) {
  const details = {
    respondent: "",
    language: "",
    interview_mode: "",
    training: interview.training ? "1" : "0",
  };
  return enter(
    interview,
    { status: "drawn", index: 0, paused: false, turn: 0, details, answers: {}, tasks: [] },
    0,
  );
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

/**
 * The index of the nearest step that is asked, before or after the one on screen.
 * @param {Interview} interview
 * @param {State} state
 * @param {1 | -1} direction
 */
function nearestAsked(interview, state, direction) {
  for (let index = state.index + direction; ; index += direction) {
    const place = placeOf(interview, { ...state, index });
    if (!place.step || !kindAt(place).isSkipped?.(place)) return index;
  }
}

/**
 * The step before, as it would be if it were asked again. Nothing if it cannot be.
 * @param {Place<unknown>} place
 */
function reopened({ interview, state }) {
  if (state.index === 0) return;
  const earlier = placeOf(interview, { ...state, index: nearestAsked(interview, state, -1) });
  return kindAt(earlier).reopen?.(earlier, state.index + 1 === state.tasks.length);
}

/** @param {Place<unknown>} place */
export const canGoBack = (place) => reopened(place) !== undefined;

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
    case "correct":
      return changed(interview, state, { details: { [action.control ?? ""]: action.value }, asksAnew: true });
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
function changed(interview, before, { task, details, answers, move, asksAnew }) {
  const { index } = before;
  const state = {
    ...before,
    details: { ...before.details, ...details },
    answers: { ...before.answers, ...answers },
    tasks: task ? replaced(before.tasks, index, task) : before.tasks,
    turn: move || asksAnew ? before.turn + 1 : before.turn,
  };
  if (move === "refuse") return { ...state, status: "refused" };
  if (move === "back") {
    const earlier = nearestAsked(interview, state, -1);
    const tasks = replaced(state.tasks, earlier, reopened(placeOf(interview, state))?.task);
    return { ...state, index: earlier, tasks };
  }
  if (move !== "on") return state;
  const following = nearestAsked(interview, state, 1);
  const [next, afterNext] = interview.plan.steps.slice(following);
  if (!next) return { ...state, status: "complete" };
  const status = !afterNext && KINDS[next.screen].asksNothing ? "answered" : state.status;
  return enter(interview, { ...state, status }, following);
}

/** @type {(tasks: unknown[], index: number, task: unknown) => unknown[]} */
const replaced = (tasks, index, task) => tasks.map((held, place) => (place === index ? task : held));

/**
 * A step that was left by going back is found as it was.
 * @param {Interview} interview
 * @param {State} before
 * @param {number} index
 * @returns {State}
 */
function enter(interview, before, index) {
  const state = { ...before, index };
  if (index < state.tasks.length) return state;
  const place = placeOf(interview, state);
  const skipped = Array.from({ length: index - state.tasks.length });
  return { ...state, tasks: [...state.tasks, ...skipped, kindAt(place).start?.(place)] };
}
