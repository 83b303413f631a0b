// What a simulated respondent says on the screen that is on show. Their answers come with the plan.
import { gettext } from "../common/language.js";
import { stageOf } from "./demonstration.js";
/** @import {Action, Answers, Offer, Place} from "../types.js" */
/** @typedef {import("../types.js").Screen<any>} Screen */

/**
 * @typedef {object} Cue
 * @property {string[]} says Nothing while they listen.
 * @property {Action[]} actions What a good interviewer then does. Only the last one moves the screen on.
 * @property {string} [asks] Names a question of theirs, to which the script has the reply.
 */

const NEXT = { kind: "next", control: "next" };

/** In the order in which a trainee should meet them. */
export const respondentNames = () => ({
  typical: gettext("Answers readily"),
  worse_than_dead: gettext("Finds some states worse than dead"),
  non_trader: gettext("Will not give up any time"),
  contradicts: gettext("Contradicts themselves"),
});

/** @param {Place<unknown>} place */
export const answersAt = ({ interview, state }) =>
  interview.practice?.[state.details.practice_respondent ?? ""];

/**
 * `training/recording.py` judges the trainee by the same rule.
 * @param {Offer} offer
 * @param {number} value
 * @param {boolean} isFirst
 */
function saidAt(offer, value, isFirst) {
  if (isFirst || offer.value > value) return "a";
  return offer.value < value ? "b" : "same";
}

/**
 * People seldom use the buttons' own words, so every second answer is put another way.
 * @param {Screen} screen
 * @param {string} control
 */
function preference({ task, words }, control) {
  const isRoundabout = task.trail.length % 2 === 1;
  if (control === "same") {
    return isRoundabout
      ? gettext("I really cannot choose between them.")
      : gettext("They are about the same.");
  }
  const life = words.text(`life_${control}`);
  const other = words.text(control === "a" ? "life_b" : "life_a");
  return isRoundabout
    ? gettext("{other}? No. {life}, I think.", { life, other })
    : gettext("{life} is better.", { life });
}

/** @type {(screen: import("../kinds/trade_off.js").Screen, answers: Answers) => Cue} */
function inATradeOff(screen, { values, remark }) {
  const { interview, step, task } = screen;
  const value = values[task.valued];
  if (task.answer) {
    const [low, high] = task.answer.interval ?? [task.answer.value, task.answer.value];
    if (low <= value && value <= high) {
      return {
        says: [gettext("Yes, that is what I mean.")],
        actions: [{ kind: "next", control: "confirm" }],
      };
    }
    return {
      says: [gettext("No, that is not what I meant.")],
      actions: [{ kind: "restart", control: "restart" }],
    };
  }
  const { move } = stageOf(screen);
  if (move) {
    const kind = move.control === "restart" ? "restart" : "choose";
    return { says: [], actions: [{ kind, control: move.control }] };
  }
  const offer = interview.script.routing.nodes[task.node];
  const control = saidAt(offer, value, task.node === 0);
  const isFirstTimeThere = !task.trail.some(
    (node) => interview.script.routing.nodes[node].offer === offer.offer,
  );
  const asksHere = remark?.task === step.task && remark.offer === offer.offer && isFirstTimeThere;
  return {
    says: [preference(screen, control)],
    actions: [{ kind: "choose", control }],
    asks: asksHere ? remark.asks : undefined,
  };
}

/** @type {(screen: Screen, answers: Answers) => Cue} */
function onQuestions({ interview, step, words }, { questions }) {
  const says = [];
  const actions = [];
  for (const name of step.questions) {
    const { kind, required } = interview.script.questions[name];
    const value = questions[name];
    const answer = kind === "text" ? gettext("Nothing, thank you.") : words.answer(name, value);
    says.push(step.questions.length > 1 ? `${words.language.questions[name].label} — ${answer}` : answer);
    if (kind !== "text") actions.push({ kind: "answer", control: name, value });
    else if (required) actions.push({ kind: "answer", control: name, value: answer });
  }
  return { says, actions: [...actions, NEXT] };
}

/** @type {(screen: Screen, answers: Answers) => Cue} */
function onFeedback({ words }, { out_of_place }) {
  const says = out_of_place.map((state) =>
    gettext("This one is in the wrong place: {state}.", { state: words.describe(state).join("; ") }),
  );
  const marks = out_of_place.map((control) => ({ kind: "flag", control, value: "1" }));
  return { says: says.length ? says : [gettext("That order looks right.")], actions: [...marks, NEXT] };
}

/** @type {(screen: Screen, answers: Answers) => Cue} */
function inARanking({ step, task, words }, { order }) {
  const cards = order.filter((card) => step.cards.includes(card));
  const best = cards.find((card) => !(card in task.ranks));
  if (!best) return { says: [gettext("That order looks right.")], actions: [NEXT] };
  return {
    says: [gettext("The best of these is: {state}.", { state: words.describe(best).join("; ") })],
    actions: [{ kind: "rank", control: best, value: String(1 + cards.indexOf(best)) }],
  };
}

/** @type {(screen: Screen, answers: Answers) => Cue} */
function inAChoice({ step, task, words }, { order }) {
  /** @type {("left" | "right")[]} State A is the one that is read first. */
  const sides = words.language.direction === "rtl" ? ["right", "left"] : ["left", "right"];
  /** @param {"left" | "right"} side */
  const named = (side) => ({ life: words.text(side === sides[0] ? "state_a" : "state_b") });
  if (!task.isAskingDead) {
    const better = order.indexOf(step.left) < order.indexOf(step.right) ? "left" : "right";
    const says = [gettext("{life} is better.", named(better))];
    return { says, actions: [{ kind: "choose", control: better }, NEXT] };
  }
  const says = [];
  const actions = [];
  for (const side of sides) {
    const isWorse = order.indexOf(step[side]) > order.indexOf("dead");
    if (isWorse) says.push(gettext("{life} is worse than being dead.", named(side)));
    else says.push(gettext("{life} is not worse than being dead.", named(side)));
    actions.push({ kind: "answer", control: side, value: isWorse ? "yes" : "no" });
  }
  return { says, actions: [...actions, NEXT] };
}

/** @type {Record<string, (screen: Screen, answers: Answers) => Cue>} By kind of task. */
const CUES = {
  consent: () => ({
    says: [gettext("Yes, I will take part.")],
    actions: [{ kind: "choose", control: "yes" }],
  }),
  message: () => ({ says: [], actions: [NEXT] }),
  questions: onQuestions,
  ctto: inATradeOff,
  feedback: onFeedback,
  ranking: inARanking,
  dce: inAChoice,
};

/**
 * Nothing unless the respondent is simulated.
 * @param {Screen} screen
 */
export function cueOf(screen) {
  const answers = answersAt(screen);
  return answers && CUES[screen.step.screen]?.(screen, answers);
}
