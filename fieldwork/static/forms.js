// Keeps what is typed into a page's forms until the server has taken it. Like a draft, it goes with the tab.
import { h } from "./interview/common/dom.js";
import { quietly } from "./interview/common/drafts.js";

/** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Control */

const UNSAVED = "unsaved ";
const SENT = "sent form";
const SHOWN = "as_shown"; // see merging_forms.py
const SECOND_CLICK_MS = 2000;
const KEPT_CONTROLS =
  "textarea, select, input:not([type=hidden], [type=file], [type=password], [data-confirms])";
const { user } = document.body.dataset;
const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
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
/** @type {(form: HTMLFormElement) => string | undefined} What the server held when it made the form. */
const storedOf = (form) => /** @type {HTMLInputElement | null} */ (form.elements.namedItem(SHOWN))?.value;
/** @type {(form: HTMLFormElement) => Control[]} */
const controlsOf = (form) => /** @type {Control[]} */ ([...form.querySelectorAll(KEPT_CONTROLS)]);

/**
 * On a slow line a form can be typed into before this script arrives, so its controls are not asked.
 * @param {HTMLFormElement} form
 * @returns {Map<Control, unknown>}
 */
function valuesAsServed(form) {
  const copy = /** @type {HTMLFormElement} */ (form.cloneNode(true));
  copy.reset();
  // After Back or a reload, what differs may be old text that the browser put in by itself.
  const served = controlsOf(arrival?.type === "navigate" ? copy : form);
  return new Map(controlsOf(form).map((control, place) => [control, read(served[place])]));
}

/** The server redirects once it has taken a form, unless the page that follows says what went wrong. */
function forgetWhatWasTaken() {
  const wasTaken = user && arrival?.redirectCount && !document.querySelector(".notice.error");
  quietly((storage) => {
    if (wasTaken) storage.removeItem(storage.getItem(SENT) ?? "");
    storage.removeItem(SENT);
  });
}

/**
 * Whether what a control edits was saved elsewhere between two visits to its form.
 * @param {string} name
 * @param {unknown} before What the server held at the first visit, as JSON.
 * @param {string | undefined} now
 */
function wasChangedElsewhere(name, before, now) {
  if (typeof before !== "string" || !now || before === now) return false;
  const [then, stored] = [JSON.parse(before), JSON.parse(now)];
  if (Array.isArray(stored)) return true; // a list's rows may have moved
  return JSON.stringify(then[name]) !== JSON.stringify(stored[name]);
}

/** @type {(control: Control, typed: unknown) => HTMLElement} */
function asListed(control, typed) {
  const label =
    control.labels?.[0]?.textContent?.trim() ?? control.getAttribute("aria-label") ?? control.name;
  let text = String(typed) || "(empty)";
  if (isTick(control)) text = typed ? "ticked" : "not ticked";
  return h("li", {}, h("strong", {}, `${label}: `), text);
}

/**
 * Puts back what was typed, but never over what has been saved since: that is only listed.
 * @param {HTMLFormElement} form
 * @param {Control[]} controls
 * @param {Record<string, unknown>} kept
 * @param {() => void} discard
 */
function restore(form, controls, kept, discard) {
  const discarding = () => h("button", { type: "button", class: "link", onclick: discard }, "Discard it");
  const differing = controls.filter(
    (control) => nameOf(control) in kept && kept[nameOf(control)] !== read(control),
  );
  const overtaken = differing.filter((control) =>
    wasChangedElsewhere(control.name, kept[SHOWN], storedOf(form)),
  );
  const restored = differing.filter((control) => !overtaken.includes(control));
  for (const control of restored) {
    Reflect.set(control, propertyOf(control), kept[nameOf(control)]);
    control.classList.add("restored");
    control.closest("details")?.setAttribute("open", "");
  }
  if (restored.length) {
    const what = overtaken.length ? "The rest of what" : "What";
    const isBack = `${what} you entered here is back, and is not yet saved. `;
    form.prepend(h("p", { class: "notice restoring", role: "status" }, isBack, discarding()));
  }
  if (overtaken.length) {
    const notBack =
      "This page was saved elsewhere after you typed here, so the following is not put back. " +
      "Copy what you still want. ";
    const typed = overtaken.map((control) => asListed(control, kept[nameOf(control)]));
    const notice = { class: "notice warning restoring", role: "status" };
    form.prepend(h("div", notice, notBack, !restored.length && discarding(), h("ul", {}, ...typed)));
    form.closest("details")?.setAttribute("open", "");
  }
}

/**
 * @param {HTMLFormElement} form
 * @param {string} key
 * @param {Control[]} controls
 */
function keep(form, key, controls) {
  // After Back, the browser would put old text in by itself, over whatever has been saved since.
  if (storedOf(form)) form.autocomplete = "off";
  const asServed = valuesAsServed(form);
  const typedEarly = controls.filter((control) => read(control) !== asServed.get(control));
  /** @type {Record<string, unknown>} */
  const kept = JSON.parse(quietly((storage) => storage.getItem(key)) ?? "{}");
  const earlier = Object.keys(kept);
  const store = () => {
    kept[SHOWN] = storedOf(form);
    quietly((storage) => storage.setItem(key, JSON.stringify(kept)));
  };
  const untouched = controls.filter((control) => !typedEarly.includes(control));
  restore(form, untouched, kept, () => {
    quietly((storage) => storage.removeItem(key));
    typedInto.delete(form);
    location.replace(location.pathname + location.search);
  });

  const noteInputTo = (/** @type {Element} */ target) => {
    for (const control of controls) {
      const name = nameOf(control);
      // A form that was refused is served with what had been typed, which is still not saved.
      if (read(control) !== asServed.get(control) || earlier.includes(name)) kept[name] = read(control);
      else delete kept[name];
    }
    store();
    if (target.matches("textarea, input:not([type=checkbox], [type=radio], [type=file])"))
      typedInto.add(form);
  };
  typedEarly.forEach(noteInputTo);
  form.addEventListener("input", ({ target }) => noteInputTo(/** @type {Element} */ (target)));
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
  const controls = controlsOf(form);
  if (form.method !== "post" || !controls.length) continue;
  const about = [
    user,
    location.pathname,
    ...["name", "alert", "batch", "arm", "screen"].map((name) =>
      new URLSearchParams(location.search).get(name),
    ),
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
