// The interviewer's home page: what is not yet on the server, starting an interview, and the list.
import { showFailure } from "./conduct.js";
import { detailsForm, wasUsed } from "./details.js";
import { h, present, setLanguage } from "./dom.js";
import { interviewList } from "./recent.js";
import { cookie, Refused, SignedOut, Unreachable } from "./server.js";
import { nextInterview, returnStock, saveUnsent, takeStock, unused } from "./stock.js";
import { watchPresses } from "./taps.js";
import { HOME_TEXTS } from "./wording.js";
/** @import {Store} from "./store.js" */
/** @import {Sync} from "./sync.js" */
/** @import {Account, Details, Progress, Study} from "./types.js" */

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

/**
 * @param {number} count
 * @param {string} noun
 */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/**
 * Redraws a part only when it has changed, so that a sync never takes the focus or a tap away.
 * @param {HTMLElement} part
 * @param {import("./dom.js").Child[]} children
 */
function refresh(part, ...children) {
  const fresh = part.cloneNode();
  present(children).forEach((child) => fresh.appendChild(child instanceof Node ? child : new Text(child)));
  if (!fresh.isEqualNode(part)) part.replaceChildren(...fresh.childNodes);
}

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
  /** @type {Map<string, HTMLElement>} */
  const stockLines = new Map();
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
    await endOfPress();
    const worksOffline = Boolean(navigator.serviceWorker?.controller);
    refresh(parts.header, ...header(account, sync));
    refresh(parts.status, outbox(home, held, account));
    if (!account) return;
    if (shownStudies !== JSON.stringify(account.studies)) {
      shownStudies = JSON.stringify(account.studies);
      account.studies.forEach(({ slug }) => stockLines.set(slug, h("div", { class: "stock" })));
      const panels = account.studies.map((study) =>
        studyPanel(home, study, stockLines.get(study.slug), attempt, lastMode),
      );
      parts.studies.replaceChildren(
        ...(panels.length ? panels : [h("p", {}, "You are not an interviewer in any study.")]),
      );
    }
    for (const study of account.studies) {
      refresh(stockLines.get(study.slug) ?? h("div"), ...stockLine(home, study, held, worksOffline, attempt));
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
 * @param {Account | undefined} account
 */
function outbox({ store, sync }, held, account) {
  const unsent = held.filter(({ count, acknowledged }) => count > acknowledged);
  const signIn =
    sync.trouble instanceof SignedOut &&
    h("a", { href: "/accounts/login/?next=/interview/", class: "button primary" }, "Sign in");
  if (!unsent.length) {
    const summary = h("p", {}, h("strong", {}, "Everything is on the server."), " ", sync.trouble?.message);
    return h("div", { class: "notice good" }, summary, signIn);
  }
  const steps = unsent.reduce((sum, { count, acknowledged }) => sum + count - acknowledged, 0);
  const why = sync.trouble?.message ?? [...new Set(sync.refusals.values())].join(" ");
  return h(
    "div",
    { class: "notice warning" },
    h(
      "p",
      {},
      h("strong", {}, `Not yet on the server: ${counted(unsent.length, "interview")}`),
      ` (${counted(steps, "step")}).`,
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
 * @param {HTMLElement | undefined} stock
 * @param {Attempt} attempt
 * @param {string} lastMode
 */
function studyPanel({ store, start }, study, stock, attempt, lastMode) {
  const { element: form } = detailsForm({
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
  return h(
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
  );
}

/**
 * @param {Home} home
 * @param {Study} study
 * @param {Progress[]} held
 * @param {boolean} worksOffline
 * @param {Attempt} attempt
 */
function stockLine({ store, sync }, { slug, may_interview, protocol_version }, held, worksOffline, attempt) {
  const [real, training] = [unused(held, slug, false), unused(held, slug, true)];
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
