// How far the interviewer has got in demonstrating an example. The moves are in `protocol/demonstration.py`.
/** @import {DemonstratedMove, Place} from "../types.js" */
/** @import {Task} from "../kinds/trade_off.js" */

/**
 * @typedef {object} Stage
 * @property {"none" | "leading" | "left" | "over"} name
 * @property {DemonstratedMove} [move] The next one, while they are leading.
 * @property {boolean} [hasJustChanged] This is the first offer of that stage.
 */

/**
 * Undo shortens the task's trail, and so leads back into a demonstration that was left.
 * @param {Place<Task>} place
 * @returns {Stage}
 */
export function stageOf({ interview, step, task }) {
  const moves = step.role === "example" ? interview.script.demonstrations?.[task.valued] : undefined;
  if (!moves) return { name: "none" };
  const seen = [...task.trail, task.node];
  // Start again leads to the first offer, where the respondent's own answer begins.
  const expected = [...moves.map(({ node }) => node), 0];
  const hasKeptToIt = expected.every((node, turn) => turn >= seen.length || seen[turn] === node);
  if (!hasKeptToIt) return { name: "left" };
  if (seen.length >= expected.length)
    return { name: "over", hasJustChanged: seen.length === expected.length };
  return { name: "leading", move: moves[task.trail.length], hasJustChanged: !task.trail.length };
}
