// The interviewer's home page: what is not yet on the server, starting an interview, and the list.
import { showFailure } from "../screen/conduct.js";
import { detailsForm, wasUsed } from "../common/details.js";
import { h, present, refresh, setLanguage } from "../common/dom.js";
import { counted } from "./parts.js";
import { interviewList } from "./recent.js";
import { RecruitingPart } from "./recruiting.js";
import { cookie, Refused, SignedOut, Unreachable } from "../device/server.js";
import { nextInterview, returnStock, saveUnsent, takeStock, unused } from "../device/stock.js";
import { watchPresses } from "../common/taps.js";
import { HOME_TEXTS } from "../common/wording.js";
/** @import {Store} from "../device/store.js" */
/** @import {Sync} from "../device/sync.js" */
/** @import {Account, Contact, Details, Progress, Study} from "../types.js" */

/**
 * @typedef {object} Home
 * @property {HTMLElement} root
 * @property {Store} store
 * @property {Sync} sync
 * @property {AbortSignal} leaving
 * @property {(id: string, opening: Details) => void} start
 *
 * @typedef {(work: () => Promise<unknown>, ifOffline?: string) => Promise<void>} Attempt
 */

const STOCK_STEP = 5;
const PROMPT_NOTICED_MS = 1000;

/** @param {Home} home */
export async function showHome(home) {
  const { root, store, sync, leaving } = home;
  const parts = {
    header: h("header", { class: "site" }),
    status: h("div", { role: "status" }),
    studies: h("div"),
    list: h("div"),
  };
  const problem = h("p", { class: "notice bad", role: "alert", hidden: true });
  const waiting = h(
    "p",
    { class: "notice waiting", role: "status", hidden: true },
    "Waiting for the server…",
  );
  /** @type {ReturnType<typeof studyPanel>[]} */
  let panels = [];
  const lastMode = (await store.setting("mode")) ?? "";
  const endOfPress = watchPresses(root, leaving);
  let shownStudies = "";

  /** @type {Attempt} */
  async function attempt(work, ifOffline = "This needs a connection, and the server cannot be reached.") {
    if (!waiting.hidden) return;
    waiting.hidden = false;
    problem.hidden = true;
    try {
      await work();
    } catch (error) {
      const fromServer =
        error instanceof Unreachable || error instanceof Refused || error instanceof SignedOut;
      if (!fromServer) return showFailure(root, error);
      problem.textContent = error instanceof Unreachable ? ifOffline : error.message;
      problem.hidden = false;
      problem.scrollIntoView({ block: "nearest" });
    } finally {
      waiting.hidden = true;
    }
    await update();
  }

  async function update() {
    /** @type {Account | undefined} */
    const account = await store.setting("account");
    const held = await store.list();
    const attempts = await store.attempts();
    await endOfPress();
    const worksOffline = Boolean(navigator.serviceWorker?.controller);
    refresh(parts.header, ...header(account, sync));
    refresh(parts.status, outbox(home, held, attempts, account));
    if (!account) return;
    if (shownStudies !== JSON.stringify(account.studies)) {
      shownStudies = JSON.stringify(account.studies);
      panels = account.studies.map((study) => studyPanel(home, study, attempt, lastMode));
      parts.studies.replaceChildren(
        ...(panels.length
          ? panels.map(({ element }) => element)
          : [h("p", {}, "You are not an interviewer in any study.")]),
      );
    }
    for (const { study, stock, recruiting } of panels) {
      /** @type {(one: {study: string}) => boolean} */
      const isOwn = (one) => one.study === study.slug;
      refresh(stock, stockLine(home, study, held, worksOffline, attempt));
      recruiting.update(account.recruiting?.[study.slug], attempts.filter(isOwn), held.filter(isOwn));
    }
    refresh(parts.list, ...interviewList(home, held, account, attempt));
  }

  await update();
  if (leaving.aborted) return;
  setLanguage("en", "ltr");
  const title = h("h1", {}, "My interviews");
  root.replaceChildren(
    parts.header,
    h(
      "main",
      { class: "home" },
      title,
      parts.status,
      problem,
      parts.studies,
      parts.list,
      storageHint(), // last, as it appears late and must not move a button from under a finger
      waiting,
    ),
  );
  sync.addEventListener("change", update, { signal: leaving });
  navigator.serviceWorker?.addEventListener("controllerchange", update, { signal: leaving });
  sync.now();
}

/** Asks the browser never to clear this site's data by itself. Firefox asks the user, who may never answer. */
function storageHint() {
  const advice =
    "Your browser is asking whether this site may store data. Allow it, so that unsent interviews are never cleared.";
  const hint = h("p", { class: "notice", hidden: true }, advice);
  const timer = setTimeout(() => (hint.hidden = false), PROMPT_NOTICED_MS);
  const settle = () => {
    clearTimeout(timer);
    hint.remove();
  };
  Promise.resolve(navigator.storage?.persist?.()).then(settle, settle);
  return hint;
}

/**
 * @param {Account | undefined} account
 * @param {Sync} sync
 */
function header(account, sync) {
  const token = h("input", { type: "hidden", name: "csrfmiddlewaretoken", value: cookie("csrftoken") });
  // Signing out needs the server, and so would signing in again.
  const signOut = h(
    "form",
    { method: "post", action: "/accounts/logout/" },
    token,
    h("button", { class: "link" }, "Sign out"),
  );
  return [
    h("span", { class: "brand" }, h("img", { src: "/static/icon.svg", alt: "" }), "Evenpoint"),
    h(
      "nav",
      { "aria-label": "Account" },
      account?.has_other_pages && h("a", { href: "/" }, "Studies"),
      h("span", {}, account?.name),
      !(sync.trouble instanceof Unreachable) && signOut,
    ),
  ];
}

/**
 * @param {Home} home
 * @param {Progress[]} held
 * @param {Contact[]} attempts
 * @param {Account | undefined} account
 */
function outbox({ store, sync }, held, attempts, account) {
  const unsent = held.filter(({ count, acknowledged }) => count > acknowledged);
  const signIn =
    sync.trouble instanceof SignedOut &&
    h("a", { href: "/accounts/login/?next=/interview/", class: "button primary" }, "Sign in");
  if (!unsent.length && !attempts.length) {
    const summary = h("p", {}, h("strong", {}, "Everything is on the server."), " ", sync.trouble?.message);
    return h("div", { class: "notice good" }, summary, signIn);
  }
  const steps = unsent.reduce((sum, { count, acknowledged }) => sum + count - acknowledged, 0);
  const what = [
    attempts.length > 0 && counted(attempts.length, "attempt"),
    steps > 0 && counted(unsent.length, "interview"),
  ];
  const why = sync.trouble?.message ?? [...new Set(sync.refusals.values())].join(" ");
  return h(
    "div",
    { class: "notice warning" },
    h(
      "p",
      {},
      h("strong", {}, `Not yet on the server: ${present(what).join(" and ")}`),
      steps ? ` (${counted(steps, "step")}).` : ".",
    ),
    h(
      "p",
      {},
      `${why} The answers are safe on this device and are sent automatically. Do not clear the browser's data.`,
    ),
    h(
      "div",
      { class: "actions" },
      signIn,
      h("button", { onclick: () => sync.now() }, "Send now"),
      account &&
        h("button", { onclick: () => saveUnsent(store, account.account) }, "Save to a file for my manager"),
    ),
  );
}

/**
 * @param {Home} home
 * @param {Study} study
 * @param {Attempt} attempt
 * @param {string} lastMode
 */
function studyPanel({ root, store, sync, start }, study, attempt, lastMode) {
  const stock = h("div", { class: "stock" });
  const recruiting = new RecruitingPart({
    root,
    pick: (code) => pick(code),
    record: (made) =>
      store
        .changeAttempts((unsent) => [...unsent, { ...made, study: study.slug }])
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
    given: { respondent: "", language: "", interview_mode: lastMode, training: "0" },
    submit: h("button", { class: "primary" }, "Start interview"),
    wasUsed: (code) => wasUsed(store, study.slug, code),
    done(details) {
      const isTraining = details.training === "1";
      const kind = isTraining ? "training interview" : "interview";
      const ifOffline = `This device has no ${kind} in stock, and the server cannot be reached to draw one.`;
      attempt(async () => start(await nextInterview(store, study.slug, isTraining), details), ifOffline);
    },
  });
  const element = h(
    "section",
    { class: "panel" },
    h("h2", {}, study.title, " ", study.simulated && h("span", { class: "badge warning" }, "Simulated")),
    study.may_interview
      ? form
      : h("p", {}, "You cannot start interviews in this study. Please talk to your manager."),
    stock,
    h(
      "p",
      { class: "hint" },
      h("a", { href: `/studies/${study.slug}/my-feedback` }, "My latest feedback sheet"),
    ),
    recruiting.parts,
  );
  return { study, element, stock, recruiting };
}

/**
 * @param {Home} home
 * @param {Study} study
 * @param {Progress[]} held
 * @param {boolean} worksOffline
 * @param {Attempt} attempt
 */
function stockLine({ store, sync }, { slug, may_interview, protocol_version }, held, worksOffline, attempt) {
  const real = unused(held, slug, false);
  const training = unused(held, slug, true);
  const take = async () => {
    await takeStock(store, slug, STOCK_STEP, false);
    if (!unused(await store.list(), slug, true).length) await takeStock(store, slug, 1, true);
  };
  const giveBack = () => returnStock(store, slug).then(() => void sync.now());
  const stock = `In stock on this device: ${counted(real.length, "interview")}${training.length ? `, and ${training.length} for training` : ""}.`;
  const isOutdated = real.some((one) => one.protocol_version < protocol_version);
  const whyOnline = isSecureContext
    ? "This page is not yet saved for use offline."
    : "Working offline needs an https address.";
  return [
    h(
      "p",
      {},
      h("strong", {}, stock),
      " ",
      worksOffline ? (real.length ? "Ready to work offline." : "Take some to work offline.") : whyOnline,
      isOutdated && " The protocol has been edited since: return this stock and take new.",
    ),
    h(
      "div",
      { class: "actions" },
      may_interview && h("button", { onclick: () => attempt(take) }, `Take ${STOCK_STEP} more`),
      real.length + training.length > 0 && h("button", { onclick: () => attempt(giveBack) }, "Return unused"),
    ),
  ];
}
