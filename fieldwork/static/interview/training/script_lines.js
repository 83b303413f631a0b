// What the interviewer's script says to do and to say on the screen that is on show.
import { livesInWords } from "../kinds/lives.js";
import { stageOf } from "./demonstration.js";
/** @typedef {import("../types.js").Screen<any>} Screen */

/**
 * @typedef {object} Lines Each is the key of a text.
 * @property {string[]} instructions
 * @property {string[]} spoken
 * @property {Record<string, string>} [values] For their placeholders.
 * @property {string} [press] The control to press next, where the script decides that.
 */

/** @type {Record<string, (screen: Screen) => string>} By kind of task, the end of the key of what is said. */
const SPOKEN = {
  message: ({ step }) => step.task,
  dce: ({ task }) => (task.isAskingDead ? "dead" : "dce"),
  questions({ step, interview }) {
    if (step.task === "own_vas") return step.task;
    const isOwnHealth = interview.script.dimensions.some((code) => step.task === `own_${code}`);
    return isOwnHealth ? "own_health" : "questions";
  },
};

/**
 * @param {Screen} screen
 * @param {object} how
 * @param {boolean} how.followsDemonstration
 * @returns {Lines}
 */
export function scriptLines(screen, { followsDemonstration }) {
  const { step, words } = screen;
  if (step.screen === "ctto") return ofTradeOff(screen, followsDemonstration);
  const said = `script_say_${SPOKEN[step.screen]?.(screen) ?? step.screen}`;
  return { instructions: [`script_${step.screen}`], spoken: said in words.texts ? [said] : [] };
}

/**
 * @param {import("../kinds/trade_off.js").Screen} screen
 * @param {boolean} followsDemonstration
 * @returns {Lines}
 */
function ofTradeOff(screen, followsDemonstration) {
  const { interview, step, task, words } = screen;
  const { nodes, lead_years } = interview.script.routing;
  const general = `script_${step.role}`;
  const stage = followsDemonstration ? stageOf(screen) : undefined;
  if (task.answer) {
    const instruction = stage?.name === "over" ? "script_example_asking" : general;
    return { instructions: [instruction], spoken: ["script_say_confirm"] };
  }

  const offer = nodes[task.node];
  const values = { ...livesInWords(screen), time: words.years(offer.years), lead: words.years(lead_years) };
  if (stage?.move) {
    const instruction = stage.hasJustChanged && step.number === 1 ? general : "script_example_leading";
    return { instructions: [instruction], spoken: stage.move.texts, values, press: stage.move.control };
  }

  const spoken = ["script_say_offer"];
  const hasEnteredLeadTime = offer.lead_time && task.came && !nodes[task.came.from].lead_time;
  if (stage?.hasJustChanged) spoken.unshift("script_move_your_turn");
  else if (step.role !== "example" && !task.trail.length) spoken.unshift("script_say_state");
  else if (hasEnteredLeadTime) spoken.unshift("script_say_lead_time");

  if (stage?.name === "over") return { instructions: ["script_example_asking"], spoken, values };
  if (stage?.name === "left") return { instructions: ["script_example_left", general], spoken, values };
  return { instructions: [general], spoken, values };
}
