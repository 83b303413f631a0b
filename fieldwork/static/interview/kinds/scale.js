// The upright 0–100 scale. It has no marker until it is touched, so that it suggests no answer.
import { h } from "../common/dom.js";
import { typed, typeInto } from "./inputs.js";

/** @type {Record<string, number>} */
const KEY_STEPS = { ArrowUp: 1, ArrowDown: -1, PageUp: 10, PageDown: -10, End: 100, Home: -100 };

/**
 * Only a tap sets it. A drag is left to the browser, as it cannot be told from a scroll.
 * @param {import("./inputs.js").Screen} screen
 * @param {import("../types.js").Question} question
 * @param {string} given
 * @param {import("./inputs.js").Give} give
 */
export function scale(screen, question, given, give) {
  const { words } = screen;
  /** @type {number | null} */
  let value = null;
  const marks = Array.from({ length: 11 }, (_, place) => h("span", {}, words.number(place * 10)));
  const marker = h("div", { class: "marker" });
  const line = h(
    "div",
    { class: "line", "aria-hidden": "true" },
    h("div", { class: "marks" }, marks),
    marker,
  );
  const slider = h(
    "div",
    {
      role: "slider",
      tabindex: 0,
      "data-control": "own_vas",
      "aria-orientation": "vertical",
      "aria-labelledby": "own_vas-label",
      "aria-valuemin": 0,
      "aria-valuemax": 100,
    },
    line,
  );
  /** @type {(sign: string, step: number, label: string) => HTMLButtonElement} */
  const nudge = (sign, step, label) =>
    h(
      "button",
      { type: "button", "data-control": label, "aria-label": words.text(label), onclick: () => move(step) },
      sign,
    );
  const nudges = [nudge("−", -1, "scale_down"), nudge("+", 1, "scale_up")];

  /** @param {string} answer */
  function show(answer) {
    value = answer && Number(answer) >= 0 && Number(answer) <= 100 ? Number(answer) : null;
    marker.hidden = value === null;
    marker.textContent = value === null ? "" : words.number(value);
    marker.style.setProperty("--value", String(value));
    slider.setAttribute("aria-valuenow", String(value ?? 0));
    slider.setAttribute("aria-valuetext", marker.textContent || words.text("scale_hint"));
    for (const button of nudges) button.disabled = value === null;
  }
  show(given);
  const box = typed(screen, question, given, (answer, settled) => {
    show(answer);
    give(answer, settled);
  });
  box.setAttribute("aria-labelledby", "own_vas-number");

  /** @param {number} wanted */
  function set(wanted) {
    typeInto(box, words.number(Math.min(100, Math.max(0, Math.round(wanted)))));
    give(String(value), true);
  }
  /** @param {number} step */
  const move = (step) => set((value ?? 50) + step);
  slider.addEventListener("click", ({ clientY }) => {
    const { bottom, height } = line.getBoundingClientRect();
    set((100 * (bottom - clientY)) / height);
  });
  slider.addEventListener("keydown", (event) => {
    if (!(event.key in KEY_STEPS)) return;
    event.preventDefault();
    move(KEY_STEPS[event.key]);
  });
  return h(
    "div",
    { class: "scale" },
    h("p", { class: "scale-hint" }, words.text("scale_hint")),
    h(
      "div",
      { class: "upright", "data-about": true },
      h("p", {}, words.text("scale_high")),
      slider,
      h("p", {}, words.text("scale_low")),
    ),
    h(
      "div",
      { class: "exactly" },
      h("p", { id: "own_vas-number" }, words.text("scale_number")),
      h("div", { class: "actions" }, nudges[0], box, nudges[1]),
    ),
  );
}
