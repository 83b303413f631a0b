// The two lives of a trade-off, as bars on one axis of years.
import { h } from "../common/dom.js";
/** @typedef {import("./trade_off.js").Screen} Screen */

/** @param {Screen} screen */
export function lives(screen) {
  const { interview, task } = screen;
  const { nodes, lead_years: leadYears, state_years: stateYears } = interview.script.routing;
  const offer = task.answer ?? nodes[task.node];
  const hasLead = offer.interval ? offer.interval[0] < 0 || nodes[0].lead_time : offer.lead_time;
  const lead = hasLead ? leadYears : 0;
  const livesA = offer.interval
    ? offer.interval.map((value, end) => {
        const years = Math.round(2 * (lead + value * stateYears)) / 2;
        return lifeA(screen, end ? "life_a_longer" : "life_a_shorter", years);
      })
    : [lifeA(screen, "life_a", offer.years)];
  const isLengthened = hasLead && !nodes[0].lead_time;
  const classes = ["lives", offer.interval && "three", isLengthened && "lengthened"].filter(Boolean);
  return h(
    "div",
    { class: classes.join(" "), "--span": lead + stateYears },
    livesA,
    axis(screen, lead + stateYears),
    lifeB(screen, lead, stateYears),
    change(screen),
  );
}

/**
 * Says what the bars alone hardly show: that the frame has changed, or that a press changed nothing.
 * @param {Screen} screen
 */
function change({ interview, task: { node, came }, words }) {
  if (!came) return null;
  const { nodes, lead_years: lead } = interview.script.routing;
  const before = nodes[came.from];
  const now = nodes[node];
  let key = "";
  if (before.lead_time !== now.lead_time) key = now.lead_time ? "lead_time_added" : "lead_time_removed";
  else if (before.offer === now.offer && came.by === "a") key = "offer_shortest";
  else if (before.offer === now.offer && came.by === "b") key = "offer_longest";
  return key && h("p", { class: "change" }, words.text(key, { lead: words.years(lead) }));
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
  const every = yearsBetweenNumbers(span);
  const years = Array.from({ length: span + 1 }, (_, year) =>
    h("span", {}, year % every === 0 && words.number(year)),
  );
  return h(
    "div",
    { class: "axis", "aria-hidden": "true" },
    h("div", { class: "marks" }, years),
    h("p", {}, words.text("axis")),
  );
}

/**
 * So that the axis's numbers never touch on a phone, and its last year has one.
 * @param {number} span
 */
function yearsBetweenNumbers(span) {
  if (span <= 10) return 1;
  return span % 2 ? 5 : 2;
}
