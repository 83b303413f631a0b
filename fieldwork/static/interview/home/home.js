// The interviewer's home page: what is not yet on the server, starting an interview, and the list.
import { h, refresh, setLanguage } from "../common/dom.js";
import { watchPresses } from "../common/taps.js";
import { cookie, Refused, SignedOut, Unreachable } from "../device/server.js";
import { showFailure } from "../screen/conduct.js";
import { outbox } from "./outbox.js";
import { interviewList } from "./recent.js";
import { stockLine, studyPanel } from "./study_panel.js";
/** @import {Store} from "../device/store.js" */
/** @import {Sync} from "../device/sync.js" */
/** @import {Account, Details} from "../types.js" */

/**
 * @typedef {object} Home
 * @property {HTMLElement} root
 * @property {Store} store
 * @property {Sync} sync
 * @property {AbortSignal} leaving
 * @property {(id: string, opening: Details) => void} start
 *
 * @typedef {(work: () => Promise<unknown>, ifOffline?: string) => Promise<void>} WithServer
 *   Does work that may need the server, one piece at a time, and shows the wait and any refusal.
 */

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

  /** @type {WithServer} */
  async function withServer(work, ifOffline = "This needs a connection, and the server cannot be reached.") {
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
    // The panels hold what is being typed, so they are made again only when the studies change.
    if (shownStudies !== JSON.stringify(account.studies)) {
      shownStudies = JSON.stringify(account.studies);
      panels = account.studies.map((study) => studyPanel(home, study, withServer, lastMode));
      parts.studies.replaceChildren(...panels.map(({ element }) => element));
      if (!panels.length) parts.studies.append(h("p", {}, "You are not an interviewer in any study."));
    }
    for (const { study, stock, recruiting } of panels) {
      /** @type {(one: {study: string}) => boolean} */
      const isOfStudy = (one) => one.study === study.slug;
      refresh(stock, stockLine(home, study, held, worksOffline, withServer));
      recruiting.update(account.recruiting?.[study.slug], attempts.filter(isOfStudy), held.filter(isOfStudy));
    }
    refresh(parts.list, ...interviewList(home, held, account, withServer));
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
