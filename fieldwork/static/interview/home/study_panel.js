// One study's part of the home page: the form that starts an interview, and the device's stock of drawn interviews.
import { detailsForm, wasUsed } from "../common/details.js";
import { h } from "../common/dom.js";
import { HOME_TEXTS } from "../common/wording.js";
import { Refused } from "../device/server.js";
import { nextInterview, returnStock, takeStock, unused } from "../device/stock.js";
import { showFailure } from "../screen/failure.js";
import { isInAnIpadsBrowser } from "../device/platform.js";
import { askFirst, counted } from "./parts.js";
import { RecruitingPart } from "./recruiting.js";
/** @import {Progress, Study} from "../types.js" */
/** @import {Home, WithServer} from "./home.js" */

const STOCK_STEP = 5;
const RETURNING = {
  title: ["Return all your unused stock?"],
  paragraphs: [
    "This device will then be unable to start an interview in this study until it has a connection.",
    "Interviews that you have begun are not touched.",
  ],
  no: "Keep it",
  yes: "Return it",
};
const TAKING_IN_THE_BROWSER = {
  title: ["Take stock here, in the browser?"],
  paragraphs: [
    "It will not be there when you open Evenpoint from the Home Screen.",
    "Add this page to the Home Screen first, and take your stock there.",
  ],
  no: "Not here",
  yes: "Take it here anyway",
};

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
    texts: HOME_TEXTS,
    languages: study.languages,
    given: {
      respondent: "",
      language: "",
      interview_mode: lastMode,
      training: study.training_only ? "1" : "0",
    },
    submit: h("button", { class: "primary" }, "Start interview"),
    wasUsed: (code) => wasUsed(store, study.slug, code),
    done(details) {
      const isTraining = details.training === "1";
      if (study.training_only && !isTraining) {
        withServer(() => Promise.reject(new Refused(`${study.phase_notice} Tick Training.`)));
        return;
      }
      const kind = isTraining ? "training interview" : "interview";
      const ifOffline = `This device has no ${kind} in stock, and the server cannot be reached to draw one.`;
      withServer(async () => start(await nextInterview(store, study.slug, isTraining), details), ifOffline);
    },
  });
  const element = h(
    "section",
    { class: "panel" },
    h("h2", {}, study.title, " ", study.simulated && h("span", { class: "badge warning" }, "Simulated")),
    phaseNotice(study),
    study.may_interview && form,
    stock,
    h(
      "p",
      { class: "hint" },
      h("a", { href: `/studies/${study.slug}/my-feedback` }, "My latest feedback sheet"),
    ),
    recruiting.parts,
  );
  return { element, stock, recruiting };
}

/** @param {Study} study */
function phaseNotice({ may_interview, is_stopped, phase_notice }) {
  if (is_stopped)
    return h("p", { class: "notice warning" }, phase_notice, " Finish and send what you have begun.");
  if (!may_interview)
    return h("p", {}, "You cannot start interviews in this study. Please talk to your manager.");
  return phase_notice ? h("p", { class: "notice" }, phase_notice) : null;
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
  const forTraining = training.length ? `, and ${training.length} for training` : "";
  const stock = `In stock on this device: ${counted(real.length, "interview")}${forTraining}.`;
  const onTake = () => {
    if (isInAnIpadsBrowser()) askFirst(root, TAKING_IN_THE_BROWSER, () => withServer(take));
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
      may_interview && isOutdated && " The protocol has been edited since: return this stock and take new.",
    ),
    h(
      "div",
      { class: "actions" },
      may_interview && h("button", { onclick: onTake }, `Take ${STOCK_STEP} more`),
      // Always there, so that it never comes under the finger that took the stock.
      h(
        "button",
        {
          disabled: real.length + training.length === 0,
          onclick: () => askFirst(root, RETURNING, () => withServer(giveBack)),
        },
        "Return unused",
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
    return inStock ? "It is in this browser only, not on the Home Screen." : "Take it from the Home Screen.";
  if (worksOffline) return inStock ? "Ready to work offline." : "Take some to work offline.";
  if (!isSecureContext) return "Working offline needs an https address.";
  return "This page is not yet saved for use offline.";
}
