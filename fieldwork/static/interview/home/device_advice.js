// What the home page says of the device itself: where to work on an iPad, and whether its storage is safe.
import { h } from "../common/dom.js";
import { gettext, ngettext } from "../common/language.js";
import { isInAnIpadsBrowser, isOnAnIpadsHomeScreen, mayLockItsScreen } from "../device/platform.js";
/** @import {Account, Progress} from "../types.js" */

// Chromium and Safari answer at once. Firefox asks the user, who may never answer.
const PATIENCE_MS = 300;

/** Asks the browser never to clear this site's data by itself. Fires "change" if the answer comes late. */
export class Persistence extends EventTarget {
  /** @type {"asking" | "granted" | "refused"} */
  answer = "asking";

  constructor() {
    super();
    const answered = Promise.resolve(navigator.storage?.persist?.())
      .catch(() => false)
      .then((isGranted) => {
        this.answer = isGranted ? "granted" : "refused";
        this.dispatchEvent(new Event("change"));
      });
    /** The page waits for this, so that the notice does not arrive late and move a button. */
    this.known = Promise.race([answered, new Promise((done) => setTimeout(done, PATIENCE_MS))]);
  }
}

/**
 * @param {Progress[]} held
 * @param {Account | undefined} account
 * @returns {import("../common/dom.js").Child[]}
 */
export function deviceAdvice(held, account) {
  return [
    isInAnIpadsBrowser() && installFirst(held),
    isOnAnIpadsHomeScreen() && stockElsewhere(held, account),
    mayLockItsScreen() && autoLock(),
  ];
}

/** @param {Progress[]} held */
function installFirst(held) {
  const steps = [
    gettext("Press the browser's Share button, then Add to Home Screen."),
    gettext("Open Evenpoint from the Home Screen, and sign in there."),
    gettext("Take your stock there, and always work from there."),
  ];
  const holdsWork = held.some(({ status }) => status !== "returning");
  return h(
    "div",
    { class: "notice warning advice" },
    h(
      "p",
      {},
      h("strong", {}, gettext("You are in the browser. On an iPad or iPhone, work from the Home Screen.")),
    ),
    h(
      "p",
      {},
      gettext(
        "Stock and interviews that are kept here will not be there. The browser may also clear them, even unsent, " +
          "when space is short or this site is not opened for a week.",
      ),
    ),
    h(
      "ol",
      {},
      steps.map((step) => h("li", {}, step)),
    ),
    holdsWork &&
      h("p", {}, gettext("Before you move, finish and send what you began here, and press Return unused.")),
  );
}

/**
 * @param {Progress[]} held
 * @param {Account | undefined} account
 */
function stockElsewhere(held, account) {
  const here = new Set(held.map(({ id }) => id));
  const elsewhere = account?.stock.filter((id) => !here.has(id)) ?? [];
  if (!elsewhere.length || held.some(({ status }) => status === "drawn")) return undefined;
  return h(
    "p",
    { class: "notice warning advice" },
    h(
      "strong",
      {},
      ngettext(
        "You have {count} interview in stock elsewhere, and none here.",
        "You have {count} interviews in stock elsewhere, and none here.",
        elsewhere.length,
      ),
    ),
    " ",
    gettext(
      "Stock that was taken in Safari stays in Safari. Take new stock here, and return the other there.",
    ),
  );
}

/** @param {Persistence} persistence */
export function storageRisk({ answer }) {
  // In an iPad's browser, the advice to install names the risk.
  if (answer === "granted" || isInAnIpadsBrowser()) return undefined;
  if (answer === "asking") {
    const advice = gettext(
      "Your browser is asking whether this site may store data. Allow it, so that unsent interviews are never cleared.",
    );
    return h("p", { class: "notice advice" }, advice);
  }
  const remedy = isOnAnIpadsHomeScreen()
    ? ""
    : gettext("Installing this page from the browser's menu often lifts the risk.");
  return h(
    "p",
    { class: "notice advice" },
    h("strong", {}, gettext("This browser has not promised to keep your data.")),
    " ",
    gettext(
      "If the device runs short of space, it may clear your stock and any unsent interviews, which cannot be recovered. " +
        "Keep space free, and get online after each day's work.",
    ),
    " ",
    remedy,
  );
}

const autoLock = () =>
  h(
    "p",
    { class: "notice advice" },
    h("strong", {}, gettext("The screen may lock during an interview.")),
    " ",
    gettext(
      "From the Home Screen, this page can keep it on only with iOS 18.4 or later. On an older one, set Auto-Lock to " +
        "Never, under Settings, Display & Brightness.",
    ),
  );
