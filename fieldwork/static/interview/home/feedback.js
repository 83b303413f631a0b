// The feedback on a training interview. The server works it out from the events, so it waits until they have arrived.
import { h, refresh, setOwnLanguage } from "../common/dom.js";
import { gettext } from "../common/language.js";
import { ask, Refused, SignedOut, Unreachable } from "../device/server.js";
/** @import {Child} from "../common/dom.js" */
/** @import {App} from "../screen/conduct.js" */

/**
 * @typedef {object} Feedback Its words are in the interviewer's language.
 * @property {string} verdict
 * @property {string} headline
 * @property {string} respondent
 * @property {Record<"title" | "rule" | "figure" | "result" | "result_in_words" | "advice", string>[]} rules
 * @property {string[]} tips
 * @property {Record<"where" | "said" | "recorded", string>[]} mistakes
 */

const ADDRESS = /^#feedback\/([\w-]+)\/([\w-]+)$/;
export const isFeedbackAddress = () => ADDRESS.test(location.hash);

/** @param {App} app */
export async function showFeedback({ root, store, sync, leaving }) {
  const [, study, id] = ADDRESS.exec(location.hash) ?? [];
  const body = h("div", { role: "status" }, waiting(""));
  const heading = h("h1", { tabindex: -1 }, gettext("Your training interview"));
  const home = h("p", {}, h("a", { href: "#", class: "button" }, gettext("Back to my interviews")));
  setOwnLanguage();
  root.replaceChildren(h("main", { class: "training" }, heading, body, home));
  heading.focus();

  async function tryToShow() {
    const here = (await store.list()).find((one) => one.id === id);
    if (here && here.count > here.acknowledged) {
      return refresh(body, waiting(sync.trouble?.message ?? sync.refusals.get(id) ?? ""));
    }
    try {
      refresh(body, ...worded(await ask(`studies/${study}/interviews/${id}/feedback`)));
      sync.removeEventListener("change", tryToShow);
    } catch (error) {
      if (error instanceof Refused) refresh(body, h("p", { class: "notice warning" }, error.message));
      else if (error instanceof Unreachable || error instanceof SignedOut)
        refresh(body, waiting(error.message));
      else throw error;
    }
  }
  sync.addEventListener("change", tryToShow, { signal: leaving });
  sync.now();
}

/** @param {string} trouble */
function waiting(trouble) {
  const explanation = gettext(
    "The server works it out once it has the interview, and it then appears here by itself. " +
      "You can also leave now, and open it later under Recent interviews.",
  );
  const title = h("strong", {}, gettext("Your feedback is not ready yet."));
  return h("div", { class: "notice" }, h("p", {}, title, " ", trouble), h("p", {}, explanation));
}

/**
 * @param {Feedback} feedback
 * @returns {(Child | Child[])[]}
 */
function worded({ verdict, headline, respondent, rules, tips, mistakes }) {
  const lines = rules.map(({ title, rule, figure, result, result_in_words, advice }) =>
    h(
      "li",
      {},
      h("span", { class: `badge ${result}` }, result_in_words),
      h(
        "div",
        {},
        h("p", {}, h("strong", {}, `${title}.`), " ", figure),
        h("p", { class: "hint" }, rule),
        advice && h("p", {}, advice),
      ),
    ),
  );
  return [
    respondent &&
      h("p", {}, h("span", { class: "badge warning" }, gettext("Simulated respondent")), " ", respondent),
    h("p", { class: `notice ${verdict === "clean" ? "good" : "warning"}` }, h("strong", {}, headline)),
    lines.length > 0 && h("ul", { class: "checks panel" }, lines),
    mistakes.length > 0 && mistakesTable(mistakes),
    tips.length > 0 && [
      h("h2", {}, gettext("Also work on this")),
      h(
        "p",
        {},
        gettext("It does not fail a training interview, but your manager would see it in real ones."),
      ),
      ...tips.map((tip) => h("p", { class: "notice" }, tip)),
    ],
  ];
}

/** @param {Feedback["mistakes"]} mistakes */
function mistakesTable(mistakes) {
  const headings = [gettext("Where"), gettext("They said"), gettext("You recorded")];
  const rows = mistakes.map(({ where, said, recorded }) =>
    h(
      "tr",
      {},
      [where, said, recorded].map((cell) => h("td", {}, h("bdi", {}, cell))),
    ),
  );
  return h(
    "section",
    { class: "panel" },
    h("h2", {}, gettext("Where you recorded another answer than the one given")),
    h(
      "table",
      {},
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          headings.map((name) => h("th", { scope: "col" }, name)),
        ),
      ),
      h("tbody", {}, rows),
    ),
  );
}
