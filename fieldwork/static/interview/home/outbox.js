// The notice on the home page that says what has not yet reached the server, and why.
import { h, present } from "../common/dom.js";
import { SignedOut } from "../device/server.js";
import { saveUnsent } from "../device/stock.js";
import { counted } from "./parts.js";
/** @import {Account, Contact, Progress} from "../types.js" */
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
