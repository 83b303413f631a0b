// The home page's list of recent interviews, and going on with one that another device began.
import { h } from "../common/dom.js";
import { dayAndTime, gettext, withParts } from "../common/language.js";
import { askFirst } from "./parts.js";
import { fetchUnfinished } from "../device/stock.js";
/** @import {Home, WithServer} from "./home.js" */
/** @import {Account, Listed, Progress} from "../types.js" */

/** @returns {Record<string, string>} */
const statusNames = () => ({
  in_progress: gettext("Unfinished"),
  answered: gettext("Complete"),
  complete: gettext("Complete"),
  refused: gettext("Refused"),
  abandoned: gettext("Ended early"),
  diverged: gettext("Differs from the server"),
});

/** @param {Listed} one Only a simulated respondent has no code. */
const nameOf = ({ respondent, training }) => respondent || (training ? gettext("Simulated respondent") : "");

/** @param {Listed} one */
const hasFeedback = ({ training, status }) =>
  training && ["answered", "complete", "abandoned"].includes(status);

/** @param {Listed} one */
const feedbackLink = ({ study, id }) =>
  h("a", { href: `#feedback/${study}/${id}`, class: "button" }, gettext("Feedback"));

/**
 * The other device may have gone on offline, and the server cannot know.
 * @param {HTMLElement} root
 * @param {Listed} listed
 * @param {() => void} goOn
 */
function warnBeforeContinuing(root, { respondent, received_at }, goOn) {
  const lastHeard = received_at
    ? gettext("The server last heard of this interview on {time}.", { time: dayAndTime(received_at) })
    : "";
  const question = {
    title: withParts(gettext("Continue {code} on this device?"), { code: h("bdi", {}, respondent) }),
    paragraphs: [
      `${lastHeard} ${gettext("If the other device was offline since, it may hold more answers, or the finished interview.")}`,
      h("strong", {}, gettext("If you can, get that device online first.")),
      gettext("If both go on, nothing is lost, but your manager must choose between the two versions."),
    ],
    no: gettext("Not now"),
    yes: gettext("Continue anyway"),
  };
  askFirst(root, question, goOn);
}

/**
 * @param {Home} home
 * @param {Progress[]} held
 * @param {Account} account
 * @param {WithServer} withServer
 */
export function interviewList({ root, store }, held, account, withServer) {
  const here = new Map(held.filter(({ count }) => count).map((one) => [one.id, one]));
  const all = [...here.values(), ...account.recent.filter(({ id }) => !here.has(id))];
  if (!all.length) return [];
  all.sort((a, b) => (b.started_utc ?? "").localeCompare(a.started_utc ?? ""));

  /** @param {Listed} one */
  const row = (one) => {
    const local = here.get(one.id);
    const takeOver = () => withServer(() => fetchUnfinished(store, one).then(() => (location.hash = one.id)));
    const goOn = local
      ? h(
          "a",
          { href: `#${one.id}`, class: "button" },
          one.status === "answered" ? gettext("Open") : gettext("Continue"),
        )
      : h("button", { onclick: () => warnBeforeContinuing(root, one, takeOver) }, gettext("Continue here"));
    const isSent = !local || local.count === local.acknowledged;
    const cells = [
      h(
        "bdi",
        {},
        nameOf(one),
        " ",
        one.training && h("span", { class: "badge warning" }, gettext("Training")),
      ),
      one.started_utc && dayAndTime(one.started_utc),
      statusNames()[one.status],
      account.recent.some(({ id, has_set_aside }) => id === one.id && has_set_aside) && isSent
        ? h("span", { class: "badge bad" }, gettext("Partly set aside: tell your manager"))
        : h(
            "span",
            { class: isSent ? "badge good" : "badge warning" },
            isSent ? gettext("On the server") : gettext("Not yet sent"),
          ),
      [["in_progress", "answered"].includes(one.status) && goOn, " ", hasFeedback(one) && feedbackLink(one)],
    ];
    return h(
      "tr",
      {},
      cells.map((cell) => h("td", {}, cell)),
    );
  };
  const headings = [
    gettext("Respondent"),
    gettext("Started"),
    gettext("Status"),
    gettext("Saved"),
    gettext("Action"),
  ].map((name) => h("th", { scope: "col" }, name));
  return [
    h("h2", {}, gettext("Recent interviews")),
    h("table", {}, h("thead", {}, h("tr", {}, headings)), h("tbody", {}, all.map(row))),
  ];
}
