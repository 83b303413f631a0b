// The two lives of a trade-off, as bars on one axis of years.
import { h } from "../common/dom.js";
import { description } from "./parts.js";
/** @import {Offer} from "../types.js" */
/** @typedef {import("./trade_off.js").Screen} Screen */

const NOTICES = ["lead_time_removed", "offer_shortest", "offer_longest"];
const FEWEST_YEARS_FOR_A_LABEL = 3;
// The caption with the most letters is not always the one with the most lines.
const CAPTIONS_MEASURED = 3;

/**
 * @param {Screen} screen
 * @param {HTMLElement[]} answers Each is placed beside its life. A confirmation has none.
 */
export function lives(screen, answers) {
  const { interview, task, words } = screen;
  const { nodes, state_years: stateYears } = interview.script.routing;
  const offer = task.answer ?? nodes[task.node];
  const lead = leadYearsOf(screen, offer);
  const longest = task.answer ? [] : longestCaptions(screen);
  /** @type {(side: string, name: string, sentence: string, stretches: (HTMLElement | false)[]) => HTMLElement} */
  const life = (side, name, sentence, stretches) =>
    h(
      "div",
      { class: `life ${side}` },
      caption(words.text(name), sentence, longest),
      h("div", { class: "bar", "aria-hidden": "true" }, stretches),
    );
  /** @type {(name: string, years: number) => HTMLElement} */
  const lifeA = (name, years) =>
    life("a", name, sentenceOfA(screen, years), [
      stretch("healthy added", Math.min(years, lead), words.text("full_health")),
      stretch("healthy", years - lead, words.text("full_health")),
    ]);
  const livesA = offer.interval
    ? offer.interval.map((value, end) => {
        const years = Math.round(2 * (lead + value * stateYears)) / 2;
        return lifeA(end ? "life_a_longer" : "life_a_shorter", years);
      })
    : [lifeA("life_a", offer.years)];
  const lifeB = life("b", "life_b", sentenceOfB(screen, lead), [
    stretch("healthy added", lead, words.text("full_health")),
    stretch("ill", stateYears, words.text("described_health")),
  ]);
  return h(
    "div",
    {
      class: task.answer ? "lives" : "lives asking",
      "data-lead-time": changeOfFrame(screen),
      "--span": lead + stateYears,
    },
    livesA,
    axis(screen, lead),
    !task.answer && notices(screen),
    lifeB,
    h("div", { class: "valued" }, description(screen, task.valued)),
    answers,
  );
}

/**
 * The sentences above the bars, for reading the offer aloud.
 * @param {Screen} screen
 */
export function livesInWords(screen) {
  const offer = screen.interview.script.routing.nodes[screen.task.node];
  return {
    life_a: sentenceOfA(screen, offer.years),
    life_b: sentenceOfB(screen, leadYearsOf(screen, offer)),
  };
}

/**
 * @param {Screen} screen
 * @param {Offer} offer
 */
function leadYearsOf({ interview }, offer) {
  const { nodes, lead_years: leadYears } = interview.script.routing;
  const hasLead = offer.interval ? offer.interval[0] < 0 || nodes[0].lead_time : offer.lead_time;
  return hasLead ? leadYears : 0;
}

/**
 * @param {Screen} screen
 * @param {number} years
 */
function sentenceOfA({ words }, years) {
  if (!years) return words.text("immediate_death");
  return words.text("life_in_full_health", { time: words.years(years) });
}

/**
 * @param {Screen} screen
 * @param {number} lead
 */
function sentenceOfB({ interview, words }, lead) {
  const time = words.years(interview.script.routing.state_years);
  if (!lead) return words.text("life_in_state", { time });
  return words.text("life_with_lead_time", { lead: words.years(lead), time });
}

/**
 * Both lives keep room for these, so that they are the same size, and no button moves from one offer to the next.
 * @param {Screen} screen
 */
function longestCaptions(screen) {
  const { nodes, lead_years: leadYears } = screen.interview.script.routing;
  const lengthsOfA = new Set(nodes.filter(({ interval }) => !interval).map(({ years }) => years));
  const sentences = [...lengthsOfA].map((years) => sentenceOfA(screen, years));
  sentences.push(sentenceOfB(screen, 0), sentenceOfB(screen, leadYears));
  const longest = sentences.sort((a, b) => b.length - a.length).slice(0, CAPTIONS_MEASURED);
  const names = [screen.words.text("life_a"), screen.words.text("life_b")];
  return names.flatMap((name) => longest.map((sentence) => ({ name, sentence })));
}

/**
 * Takes the room of a text, and shows nothing. The style sheet draws it, so it is never read out or found.
 * @param {string} text
 * @param {string} [name] Goes before it, as in a caption.
 */
const roomFor = (text, name) => h("span", { class: "room", "data-name": name, "data-text": text });

/**
 * @param {string} name
 * @param {string} sentence
 * @param {{name: string, sentence: string}[]} longest
 */
function caption(name, sentence, longest) {
  return h(
    "div",
    { class: "steady" },
    h("p", { class: "caption" }, h("strong", {}, name), " ", h("span", {}, sentence)),
    longest.map((other) => roomFor(other.sentence, other.name)),
  );
}

/**
 * @param {string} classes
 * @param {number} years
 * @param {string} label
 */
function stretch(classes, years, label) {
  if (years <= 0) return false;
  const shown = years >= FEWEST_YEARS_FOR_A_LABEL && h("span", {}, label);
  return h("div", { class: `stretch ${classes}`, "--years": years }, shown);
}

/**
 * What the last press did to the lead time, which the bars then act out.
 * @param {Screen} screen
 * @returns {"added" | "removed" | undefined}
 */
function changeOfFrame({ interview, task: { node, came } }) {
  const { nodes } = interview.script.routing;
  if (!came || nodes[came.from].lead_time === nodes[node].lead_time) return undefined;
  return nodes[node].lead_time ? "added" : "removed";
}

/**
 * What the bars alone hardly show: that the added years have gone, or that a press changed nothing.
 * @param {Screen} screen
 */
function noticeOf(screen) {
  const { interview, task, words } = screen;
  const { nodes } = interview.script.routing;
  if (changeOfFrame(screen) === "removed") return words.text("lead_time_removed");
  if (!task.came || nodes[task.came.from].offer !== nodes[task.node].offer) return "";
  if (task.came.by === "a") return words.text("offer_shortest");
  if (task.came.by === "b") return words.text("offer_longest");
  return "";
}

/** @param {Screen} screen */
function notices(screen) {
  const notice = noticeOf(screen);
  return h(
    "div",
    { class: "steady notices" },
    notice && h("div", { class: "change" }, notice),
    NOTICES.map((key) => roomFor(screen.words.text(key))),
  );
}

/**
 * While there are added years, their label takes the place of the axis's own.
 * @param {Screen} screen
 * @param {number} lead
 */
function axis({ interview, words }, lead) {
  const { lead_years: leadYears, state_years: stateYears } = interview.script.routing;
  const span = lead + stateYears;
  const every = yearsBetweenNumbers(span);
  const years = Array.from({ length: span + 1 }, (_, year) =>
    h("span", {}, year % every === 0 && words.number(year)),
  );
  const title = words.text("axis");
  const added = words.text("lead_time_added", { lead: words.years(leadYears) });
  const label = lead
    ? h("div", { class: "added-years" }, added)
    : h("div", { class: "axis-title", "aria-hidden": "true" }, title);
  return h(
    "div",
    { class: "axis" },
    h("div", { class: "marks", "aria-hidden": "true" }, years),
    h("div", { class: "steady" }, label, roomFor(title), roomFor(added)),
  );
}

/**
 * So that the axis's numbers never touch on a phone, and its last year has one.
 * @param {number} span
 */
function yearsBetweenNumbers(span) {
  if (span <= 10) return 1;
  if (span > 20) return span > 40 ? 10 : 5;
  return span % 2 ? 5 : 2;
}
