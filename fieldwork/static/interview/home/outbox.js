// The notice on the home page that says what has not yet reached the server, and why.
import { h, present } from "../common/dom.js";
import { gettext, ngettext } from "../common/language.js";
import { SignedOut } from "../device/server.js";
import { saveUnsent } from "../device/stock.js";
/** @import {Account, Contact, Progress} from "../types.js" */
/** @import {Child} from "../common/dom.js" */
/** @import {Home} from "./home.js" */

/**
 * @param {Home} home
 * @param {Progress[]} held
 * @param {Contact[]} attempts
 * @param {Account | undefined} account
 */
export function outbox({ store, sync }, held, attempts, account) {
  const unsent = held.filter(({ count, acknowledged }) => count > acknowledged);
  const signIn =
    sync.trouble instanceof SignedOut &&
    h("a", { href: "/accounts/login/?next=/interview/", class: "button primary" }, gettext("Sign in"));
  if (!unsent.length && !attempts.length) {
    const more =
      sync.trouble?.message ?? gettext("New work is sent by itself whenever this page is open and online.");
    return notice("good", [h("strong", {}, gettext("Everything is on the server."))], more, [signIn]);
  }
  const steps = unsent.reduce((sum, { count, acknowledged }) => sum + count - acknowledged, 0);
  const what = [
    attempts.length > 0 && ngettext("{count} attempt", "{count} attempts", attempts.length),
    steps > 0 && ngettext("{count} interview", "{count} interviews", unsent.length),
  ];
  const why = sync.trouble?.message ?? [...new Set(sync.refusals.values())].join(" ");
  return notice(
    "warning",
    [
      h("strong", {}, gettext("Not yet on the server: {work}", { work: both(present(what).map(String)) })),
      steps ? ` (${ngettext("{count} step", "{count} steps", steps)}).` : ".",
    ],
    `${why} ${gettext("The answers are safe on this device and are sent automatically. Do not clear the browser's data.")}`,
    [
      signIn || h("button", { onclick: () => sync.now() }, gettext("Send now")),
      account &&
        h(
          "button",
          { onclick: () => saveUnsent(store, account.account) },
          gettext("Save to a file for my manager"),
        ),
    ],
  );
}

/** @param {string[]} things One or two. */
const both = ([first, second]) => (second ? gettext("{first} and {second}", { first, second }) : first);

/**
 * It keeps its size whatever it says, so that the page under it stays where it is.
 * @param {"good" | "warning"} tone
 * @param {Child[]} headline
 * @param {string} explanation
 * @param {Child[]} actions
 */
function notice(tone, headline, explanation, actions) {
  return h(
    "div",
    { class: `notice outbox ${tone}` },
    h("div", {}, h("p", {}, headline), h("p", {}, explanation)),
    h("div", { class: "actions" }, actions),
  );
}
