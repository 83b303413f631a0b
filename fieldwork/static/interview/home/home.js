// The interviewer's home page: what is not yet on the server, starting an interview, and the list.
import { h, refresh, setOwnLanguage } from "../common/dom.js";
import { showFailure } from "../screen/failure.js";
import { chooseLanguage, useOwnLanguage } from "../device/own_language.js";
import { gettext, isModelTranslated, ownLanguage, ownLanguages } from "../common/language.js";
import { cookie } from "../device/server.js";
import { deviceAdvice, storageRisk } from "./device_advice.js";
import { ServerWork } from "./server_work.js";
import { SteadyPage } from "./steady.js";
import { outbox } from "./outbox.js";
import { interviewList } from "./recent.js";
import { replacePanels, stockLine, studyPanel } from "./study_panel.js";
/** @import {Store} from "../device/store.js" */
/** @import {Sync} from "../device/sync.js" */
/** @import {Account, Contact, Details, Progress} from "../types.js" */

/**
 * @typedef {object} Home
 * @property {HTMLElement} root
 * @property {Store} store
 * @property {Sync} sync
 * @property {AbortSignal} leaving
 * @property {import("./device_advice.js").Persistence} persistence
 * @property {() => void} showAgain Makes the whole page anew.
 * @property {(id: string, opening: Details) => void} start
 *
 * @typedef {(work: () => Promise<unknown>, ifOffline?: string) => Promise<void>} WithServer
 *   Does work that may need the server, one piece at a time, and shows the wait and any refusal.
 */

/** @param {Home} home */
export async function showHome(home) {
  const { root, store, sync, leaving, persistence } = home;
  const parts = {
    header: h("header", { class: "site" }),
    status: h("div", { role: "status" }),
    advice: h("div"),
    storage: h("div"),
    studies: h("div"),
    list: h("div"),
  };
  const server = new ServerWork(root, leaving);
  /** @type {ReturnType<typeof studyPanel>[]} */
  let panels = [];
  const lastMode = (await store.setting("mode")) ?? "";
  const page = new SteadyPage(root, leaving);
  let shownStudies = "";
  const shownLanguage = ownLanguage().code;

  /** @type {WithServer} */
  const withServer = (work, ifOffline) => server.run(work, ifOffline).then(update);

  async function update() {
    /** @type {Account | undefined} */
    const account = await store.setting("account");
    const held = await store.list();
    const attempts = await store.attempts();
    await useOwnLanguage(store); // it may have been chosen on another device
    if (leaving.aborted) return;
    if (ownLanguage().code !== shownLanguage) return home.showAgain();
    await page.redraw(() => draw(account, held, attempts));
  }

  /** @param {string} code */
  const switchTo = (code) => chooseLanguage(store, code).then(update, (error) => showFailure(root, error));

  /**
   * @param {Account | undefined} account
   * @param {Progress[]} held
   * @param {Contact[]} attempts
   */
  function draw(account, held, attempts) {
    const worksOffline = Boolean(navigator.serviceWorker?.controller);
    refresh(parts.header, ...header(account, server, switchTo));
    refresh(parts.status, outbox(home, held, attempts, account));
    refresh(parts.advice, deviceAdvice(held, account));
    refresh(parts.storage, storageRisk(persistence));
    if (!account) return;
    // The panels hold what is being typed, so they are made again only when what they show changes.
    const toShow = JSON.stringify(account.studies.map((study) => ({ ...study, protocol_version: null })));
    const haveChanged = shownStudies !== toShow;
    shownStudies = toShow;
    if (haveChanged) panels = account.studies.map((study) => studyPanel(home, study, withServer, lastMode));
    for (const [place, { stock, recruiting }] of panels.entries()) {
      const study = account.studies[place];
      /** @type {(one: {study: string}) => boolean} */
      const isOfStudy = (one) => one.study === study.slug;
      refresh(stock, stockLine(home, study, held, worksOffline, withServer));
      recruiting.update(account.recruiting?.[study.slug], attempts.filter(isOfStudy), held.filter(isOfStudy));
    }
    if (haveChanged) {
      // Only now that they are filled: a page that is shorter for a moment loses its scroll position.
      replacePanels(parts.studies, panels);
      if (!panels.length)
        parts.studies.append(h("p", {}, gettext("You are not an interviewer in any study.")));
    }
    refresh(parts.list, ...interviewList(home, held, account, withServer));
  }

  await persistence.known;
  // A notice that is still going to change stands last, where that moves no button.
  const isStorageSettled = persistence.answer !== "asking";
  await update();
  if (leaving.aborted) return;
  setOwnLanguage();
  const title = h("h1", {}, gettext("My interviews"));
  root.replaceChildren(
    parts.header,
    h(
      "main",
      { class: "home" },
      title,
      parts.status,
      parts.advice,
      isStorageSettled && parts.storage,
      parts.studies,
      parts.list,
      !isStorageSettled && parts.storage,
      isModelTranslated() &&
        h(
          "p",
          { class: "hint" },
          gettext("This page is model-translated from English, and has not been checked."),
        ),
      server.notices,
    ),
  );
  sync.addEventListener("change", update, { signal: leaving });
  persistence.addEventListener("change", update, { signal: leaving });
  navigator.serviceWorker?.addEventListener("controllerchange", update, { signal: leaving });
  sync.now();
}

/**
 * @param {Account | undefined} account
 * @param {ServerWork} server
 * @param {(code: string) => void} switchTo
 */
function header(account, server, switchTo) {
  const token = h("input", { type: "hidden", name: "csrfmiddlewaretoken", value: cookie("csrftoken") });
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    server.leaveIfReachable(() => signOut.submit());
  };
  const signOut = h(
    "form",
    { method: "post", action: "/accounts/logout/", onsubmit },
    token,
    h("button", { class: "link" }, gettext("Sign out")),
  );
  return [
    h("span", { class: "brand" }, h("img", { src: "/static/icon.svg", alt: "" }), "Evenpoint"),
    h(
      "nav",
      { "aria-label": gettext("Account") },
      account?.has_other_pages && h("a", { href: "/" }, gettext("Studies")),
      h("a", { href: "/help/interviewers/", target: "evenpoint-help" }, gettext("Help")),
      languageList(switchTo),
      h("span", {}, account?.name),
      signOut,
    ),
  ];
}

/** @param {(code: string) => void} switchTo */
function languageList(switchTo) {
  const options = ownLanguages().map(({ code, name }) =>
    h("option", { value: code, lang: code, selected: code === ownLanguage().code }, name),
  );
  const list = h("select", { "aria-label": gettext("Show this page in") }, options);
  list.addEventListener("change", () => switchTo(list.value));
  return list;
}
