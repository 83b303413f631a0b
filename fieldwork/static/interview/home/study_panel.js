// One study's part of the home page: the form that starts an interview, and the device's stock of drawn interviews.
import { detailsForm, wasUsed } from "../common/details.js";
import { gettext, ngettext } from "../common/language.js";
import { h } from "../common/dom.js";
import { Refused } from "../device/server.js";
import { nextInterview, nextPractice, returnStock, takeStock, unused } from "../device/stock.js";
import { showFailure } from "../screen/failure.js";
import { isInAnIpadsBrowser } from "../device/platform.js";
import { askFirst } from "./parts.js";
import { RecruitingPart } from "./recruiting.js";
import { clearanceNotice, clearedNotice, learningPart } from "./training.js";
/** @import {Progress, Study} from "../types.js" */
/** @import {Home, WithServer} from "./home.js" */

const STOCK_STEP = 5;
const returning = () => ({
  title: [gettext("Return all your unused stock?")],
  paragraphs: [
    gettext("This device will then be unable to start an interview in this study until it has a connection."),
    gettext("Interviews that you have begun are not touched."),
  ],
  no: gettext("Keep it"),
  yes: gettext("Return it"),
});
const takingInTheBrowser = () => ({
  title: [gettext("Take stock here, in the browser?")],
  paragraphs: [
    gettext("It will not be there when you open Evenpoint from the Home Screen."),
    gettext("Add this page to the Home Screen first, and take your stock there."),
  ],
  no: gettext("Not here"),
  yes: gettext("Take it here anyway"),
});
/** By the keys of a study's wording, since a pause shows the same form in the interview's language. */
const formTexts = () => ({
  respondent_code: gettext("Respondent's code"),
  never_a_name: gettext("(never a name)"),
  language: gettext("Language"),
  mode: gettext("Mode"),
  mode_in_person: gettext("In person"),
  mode_video: gettext("By video"),
  training: gettext("Training"),
  code_used: gettext("This code has been used before in this study. Check it against your list."),
  code_is_right: gettext("The code is right: go on"),
  too_long: gettext("This is too long. It can have up to {max} characters."),
});
/** @returns {Record<string, string>} */
const phaseNotices = () => ({
  set_up: gettext("This study is being set up, so only training interviews can be started."),
  pilot: gettext("This study is in its pilot."),
  paused: gettext("This study is paused. Start no new interview until your manager resumes it."),
  closed: gettext("This study is closed. Start no new interview."),
  archived: gettext("This study is closed. Start no new interview."),
});
const noTrainingStock = () =>
  gettext("This device has no training interview in stock, and the server cannot be reached to draw one.");
/** @param {Study} study */
const noticeOf = ({ phase = "" }) => phaseNotices()[phase] ?? "";

/**
 * @param {Home} home
 * @param {Study} study
 * @param {WithServer} withServer
 * @param {string} lastMode
 */
export function studyPanel({ root, store, sync, start }, study, withServer, lastMode) {
  const stock = h("div", { class: "stock" });
  const recruiting = new RecruitingPart({
    root,
    pick: (code) => pick(code),
    record: (contact) =>
      store
        .changeAttempts((unsent) => [...unsent, { ...contact, study: study.slug }])
        .then(
          () => {
            sync.dispatchEvent(new Event("change"));
            sync.now();
          },
          (error) => showFailure(root, error),
        ),
  });
  const { element: form, pick } = detailsForm({
    recruiting,
    name: `${store.device} ${study.slug}`,
    texts: formTexts(),
    languages: study.languages,
    given: {
      respondent: "",
      language: "",
      interview_mode: lastMode,
      training: study.training_only ? "1" : "0",
    },
    submit: h("button", { class: "primary" }, gettext("Start interview")),
    wasUsed: (code) => wasUsed(store, study.slug, code),
    done(details) {
      const isTraining = details.training === "1";
      if (study.training_only && !isTraining) {
        const why = study.awaits_clearance
          ? gettext("You are not yet cleared for real interviews.")
          : noticeOf(study);
        withServer(() => Promise.reject(new Refused(`${why} ${gettext("Tick Training.")}`)));
        return;
      }
      const ifOffline = isTraining
        ? noTrainingStock()
        : gettext("This device has no interview in stock, and the server cannot be reached to draw one.");
      withServer(async () => start(await nextInterview(store, study.slug, isTraining), details), ifOffline);
    },
  });
  const learning = learningPart(study, {
    practise(practice_respondent, language) {
      const details = {
        respondent: "",
        language,
        interview_mode: "in_person",
        training: "1",
        practice_respondent,
      };
      withServer(async () => start(await nextPractice(store, study.slug), details), noTrainingStock());
    },
    takeStock: () => withServer(() => takeStock(store, study.slug, STOCK_STEP, true)),
  });
  const learnsFirst = study.may_interview && study.training_only;
  const element = h(
    "section",
    { class: "panel", "data-study": study.slug },
    h(
      "h2",
      {},
      study.title,
      " ",
      study.simulated && h("span", { class: "badge warning" }, gettext("Simulated")),
    ),
    phaseNotice(study),
    study.may_interview && study.awaits_clearance && clearanceNotice(study.awaits_clearance),
    study.may_interview && study.is_newly_cleared && clearedNotice(),
    learnsFirst && [learning, h("h3", { class: "part" }, gettext("Or practise with a colleague"))],
    study.may_interview && form,
    stock,
    h(
      "p",
      { class: "hint" },
      h("a", { href: `/studies/${study.slug}/my-feedback` }, gettext("My latest feedback sheet")),
    ),
    study.may_interview && !learnsFirst && learning,
    recruiting.parts,
  );
  return { element, stock, recruiting };
}

/**
 * The field that is being typed in keeps the focus, or the rest of a respondent's code would go nowhere.
 * @param {HTMLElement} part
 * @param {{element: HTMLElement}[]} panels
 */
export function replacePanels(part, panels) {
  const field = document.activeElement;
  const name = field?.getAttribute("name");
  const study = field?.closest("[data-study]")?.getAttribute("data-study");
  part.replaceChildren(...panels.map(({ element }) => element));
  if (!name || !study) return;
  const successor = part.querySelector(`[data-study="${CSS.escape(study)}"] [name="${CSS.escape(name)}"]`);
  if (successor instanceof HTMLElement) successor.focus({ preventScroll: true });
}

/** @param {Study} study */
function phaseNotice(study) {
  const notice = noticeOf(study);
  if (study.is_stopped)
    return h("p", { class: "notice warning" }, notice, " ", gettext("Finish and send what you have begun."));
  if (!study.may_interview)
    return h("p", {}, gettext("You cannot start interviews in this study. Please talk to your manager."));
  return notice ? h("p", { class: "notice" }, notice) : null;
}

/**
 * @param {Home} home
 * @param {Study} study
 * @param {Progress[]} held
 * @param {boolean} worksOffline
 * @param {WithServer} withServer
 */
export function stockLine(
  { root, store, sync },
  { slug, may_interview, training_only, protocol_version },
  held,
  worksOffline,
  withServer,
) {
  const real = unused(held, slug, false);
  const training = unused(held, slug, true);
  const take = async () => {
    await takeStock(store, slug, STOCK_STEP, Boolean(training_only));
    if (!unused(await store.list(), slug, true).length) await takeStock(store, slug, 1, true);
  };
  const giveBack = () => returnStock(store, slug).then(() => void sync.now());
  const interviews = ngettext("{count} interview", "{count} interviews", real.length);
  const stock = training.length
    ? gettext("In stock on this device: {interviews}, and {count} for training.", {
        interviews,
        count: training.length,
      })
    : gettext("In stock on this device: {interviews}.", { interviews });
  const onTake = () => {
    if (isInAnIpadsBrowser()) askFirst(root, takingInTheBrowser(), () => withServer(take));
    else withServer(take);
  };
  const isOutdated = real.some((one) => one.protocol_version < protocol_version);
  return [
    h(
      "p",
      {},
      h("strong", {}, stock),
      " ",
      may_interview && offlineAdvice(worksOffline, training_only ? training.length : real.length),
      may_interview &&
        isOutdated &&
        ` ${gettext("The protocol has been edited since: return this stock and take new.")}`,
    ),
    h(
      "div",
      { class: "actions" },
      may_interview && h("button", { onclick: onTake }, gettext("Take {count} more", { count: STOCK_STEP })),
      // Always there, so that it never comes under the finger that took the stock.
      h(
        "button",
        {
          disabled: real.length + training.length === 0,
          onclick: () => askFirst(root, returning(), () => withServer(giveBack)),
        },
        gettext("Return unused"),
      ),
    ),
  ];
}

/**
 * @param {boolean} worksOffline Whether the browser has saved this page.
 * @param {number} inStock
 */
function offlineAdvice(worksOffline, inStock) {
  if (worksOffline && isInAnIpadsBrowser())
    return inStock
      ? gettext("It is in this browser only, not on the Home Screen.")
      : gettext("Take it from the Home Screen.");
  if (worksOffline)
    return inStock ? gettext("Ready to work offline.") : gettext("Take some to work offline.");
  if (!isSecureContext) return gettext("Working offline needs an https address.");
  return gettext("This page is not yet saved for use offline.");
}
