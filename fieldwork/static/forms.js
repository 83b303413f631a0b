// Keeps what is typed into a page's forms until the server has taken it. Like a draft, it goes with the tab.
import { h } from "./interview/common/dom.js";
import { quietly } from "./interview/common/drafts.js";

/** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Control */

const UNSAVED = "unsaved ";
const SENT = "sent form";
const SECOND_CLICK_MS = 2000;
const { user } = document.body.dataset;
/** @type {Set<HTMLFormElement>} Those with text that was typed on this page. */
const typedInto = new Set();

/** @type {(control: Control) => boolean} */
const isTick = ({ type }) => type === "checkbox" || type === "radio";
/** @type {(control: Control) => string} */
const nameOf = (control) => (isTick(control) ? `${control.name}=${control.value}` : control.name);
/** @type {(control: Control) => "checked" | "value"} */
const propertyOf = (control) => (isTick(control) ? "checked" : "value");
/** @type {(control: Control) => unknown} */
const read = (control) => Reflect.get(control, propertyOf(control));

/** The server redirects once it has taken a form, unless the page that follows says what went wrong. */
function forgetWhatWasTaken() {
  const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  const wasTaken = user && arrival?.redirectCount && !document.querySelector(".notice.error");
  quietly((storage) => {
    if (wasTaken) storage.removeItem(storage.getItem(SENT) ?? "");
    storage.removeItem(SENT);
  });
}

/**
 * @param {HTMLFormElement} form
 * @param {string} key
 * @param {Control[]} controls
 */
function keep(form, key, controls) {
  const asServed = new Map(controls.map((control) => [control, read(control)]));
  /** @type {Record<string, unknown>} */
  const kept = JSON.parse(quietly((storage) => storage.getItem(key)) ?? "{}");
  const earlier = Object.keys(kept);
  const store = () => quietly((storage) => storage.setItem(key, JSON.stringify(kept)));

  const restored = controls.filter(
    (control) => nameOf(control) in kept && kept[nameOf(control)] !== read(control),
  );
  for (const control of restored) {
    Reflect.set(control, propertyOf(control), kept[nameOf(control)]);
    control.classList.add("restored");
    control.closest("details")?.setAttribute("open", "");
  }
  if (restored.length) {
    const discard = () => {
      quietly((storage) => storage.removeItem(key));
      typedInto.delete(form);
      location.replace(location.pathname + location.search);
    };
    const button = h("button", { type: "button", class: "link", onclick: discard }, "Discard it");
    form.prepend(
      h(
        "p",
        { class: "notice restoring", role: "status" },
        "What you entered here is back, and is not yet saved. ",
        button,
      ),
    );
  }

  form.addEventListener("input", ({ target }) => {
    for (const control of controls) {
      const name = nameOf(control);
      // A form that was refused is served with what had been typed, which is still not saved.
      if (read(control) !== asServed.get(control) || earlier.includes(name)) kept[name] = read(control);
      else delete kept[name];
    }
    store();
    if (
      /** @type {Element} */ (target).matches(
        "textarea, input:not([type=checkbox], [type=radio], [type=file])",
      )
    )
      typedInto.add(form);
  });
  form.addEventListener("submit", () => {
    typedInto.delete(form);
    quietly((storage) => storage.setItem(SENT, key));
  });
}

/** The server would refuse them. */
function switchOffInAnArchive() {
  const forms = "[data-archived] main form[method=post]:not([data-in-archive])";
  for (const control of document.querySelectorAll(`${forms} :is(button, input, select, textarea)`))
    control.setAttribute("disabled", "");
}

switchOffInAnArchive();
forgetWhatWasTaken();
for (const form of user ? document.querySelectorAll("form") : []) {
  const controls = /** @type {Control[]} */ ([
    ...form.querySelectorAll(
      "textarea, select, input:not([type=hidden], [type=file], [type=password], [data-confirms])",
    ),
  ]);
  if (form.method !== "post" || !controls.length) continue;
  const about = [
    user,
    location.pathname,
    ...["name", "alert", "batch"].map((name) => new URLSearchParams(location.search).get(name)),
    form.getAttribute("action"),
    form.querySelector("button")?.value,
    controls[0].name,
  ];
  keep(form, UNSAVED + about.join(" "), controls);
}
// The answer to a second click would replace the first's, and often say that it is too late.
let sentAt = -Infinity;
addEventListener("submit", (event) => {
  if (event.timeStamp - sentAt < SECOND_CLICK_MS) event.preventDefault();
  else sentAt = event.timeStamp;
});
addEventListener("beforeunload", (event) => typedInto.size && event.preventDefault());
// The next person at this tab must not find it.
document
  .querySelector("header form")
  ?.addEventListener("submit", () =>
    quietly((storage) =>
      Object.keys(storage).forEach((key) => key.startsWith(UNSAVED) && storage.removeItem(key)),
    ),
  );
