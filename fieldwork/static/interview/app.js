// The interviewer's page. The address's fragment names the open interview, so a reload returns to it.
import { conduct } from "./screen/conduct.js";
import { useOwnLanguage } from "./device/own_language.js";
import { gettext, useLanguage } from "./common/language.js";
import { showFailure } from "./screen/failure.js";
import { Persistence } from "./home/device_advice.js";
import { h, showNotice } from "./common/dom.js";
import { isFeedbackAddress, showFeedback } from "./home/feedback.js";
import { showHome } from "./home/home.js";
import { followScript, SCRIPT_ADDRESS } from "./screen/script_window.js";
import { ask, deviceAccount } from "./device/server.js";
import { Store } from "./device/store.js";
import { Sync } from "./device/sync.js";
import { dropDoubleTaps } from "./common/taps.js";

const root = /** @type {HTMLElement} */ (document.getElementById("app"));

async function main() {
  dropDoubleTaps(root);
  navigator.serviceWorker?.register("/service-worker.js").catch(() => {}); // the home page says if it is missing
  if (!deviceAccount()) await ask("me").catch(() => {});
  const account = deviceAccount();
  if (!account) {
    const signIn = h(
      "a",
      { href: "/accounts/login/?next=/interview/", class: "button primary" },
      gettext("Sign in"),
    );
    return showNotice(
      root,
      gettext("Please sign in"),
      gettext("This needs a connection once. Unsent interviews wait on this device for their owner."),
      signIn,
    );
  }
  const store = await Store.open(account);
  await useOwnLanguage(store);
  const sync = new Sync(store, account);

  const leaveIfAccountChanged = () => deviceAccount() !== account && location.reload();
  for (const type of ["focus", "pageshow", "visibilitychange"]) addEventListener(type, leaveIfAccountChanged);
  sync.addEventListener("change", leaveIfAccountChanged);

  const persistence = new Persistence();
  let page = new AbortController();
  /** @param {import("./types.js").Details} [opening] */
  function show(opening) {
    page.abort();
    page = new AbortController();
    const app = { root, store, sync, leaving: page.signal };
    const id = location.hash.slice(1);
    /** @type {import("./home/home.js").Home["start"]} */
    const start = (drawn, given) => {
      if (app.leaving.aborted) return; // the form stays on screen for a moment after it has started one
      history.pushState(null, "", `#${drawn}`);
      show(given);
    };
    let shown;
    if (isFeedbackAddress()) shown = showFeedback(app);
    else if (id) shown = conduct(app, id, { opening });
    else shown = showHome({ ...app, start, persistence, showAgain: () => show() });
    shown.catch((error) => app.leaving.aborted || showFailure(root, error));
    if (id) sync.soon();
  }
  addEventListener("hashchange", () => show());
  // A page that the browser keeps for its Back button would hold on to its interview, out of anyone's sight.
  addEventListener("pagehide", ({ persisted }) => persisted && page.abort());
  addEventListener("pageshow", ({ persisted }) => persisted && show());
  show();
}

/** It needs the device's store only to know the interviewer's language. */
async function scriptWindow() {
  if (deviceAccount()) await Store.open(deviceAccount()).then(useOwnLanguage, () => {});
  followScript(root);
}

useLanguage();
if (location.hash === SCRIPT_ADDRESS) scriptWindow();
else main().catch((error) => showFailure(root, error));
