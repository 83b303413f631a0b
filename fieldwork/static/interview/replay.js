// Steps through a stored interview on the real screens. Each step shows what was on screen, and what was then done.
import { Session } from "./log/session.js";
import { surroundOf } from "./screen/as_it_was_met.js";
import { Presenter } from "./screen/presenter.js";
/** @import {Interview, LogEvent} from "./types.js" */

/** @typedef {{task: string, offer: string, what: string, wait_seconds: number, input: string}} Click */
/** @type {{interview: Interview, events: LogEvent[], clicks: Click[]}} */
const { interview, events, clicks } = JSON.parse(document.getElementById("replay")?.textContent ?? "");
const root = /** @type {HTMLElement} */ (document.getElementById("app"));
const slider = /** @type {HTMLInputElement} */ (document.getElementById("step"));
const shown = events.flatMap((event, place) => (event.kind === "screen" ? [] : [place]));
/** @type {Presenter | undefined} */
let presenter;

/** @param {number} step */
function show(step) {
  slider.value = String(step);
  const place = shown[slider.valueAsNumber];
  const { control, kind } = events[place];
  const { what, wait_seconds: wait, input, offer, task } = clicks[place];
  presenter?.close();
  presenter = new Presenter(
    root,
    new Session(interview, events.slice(0, place), async () => {}),
    surroundOf(interview),
  );
  root.querySelector(`[data-control="${CSS.escape(control ?? kind)}"]`)?.classList.add("clicked");
  const where = [task, offer && `offer ${offer}`].filter(Boolean).join(", ");
  const caption = `${slider.valueAsNumber + 1} of ${shown.length} (${where}). After ${wait.toFixed(1)} s: ${what}${input && `, by ${input}`}`;
  document.getElementById("caption")?.replaceChildren(caption);
}

root.inert = true;
slider.max = String(shown.length - 1);
slider.addEventListener("input", () => show(slider.valueAsNumber));
document.getElementById("earlier")?.addEventListener("click", () => show(slider.valueAsNumber - 1));
document.getElementById("later")?.addEventListener("click", () => show(slider.valueAsNumber + 1));
show(
  Math.max(
    0,
    shown.findIndex((place) => events[place].task === location.hash.slice(1)),
  ),
);
// They start disabled, or a click before this script ran would be lost.
for (const control of document.querySelectorAll(".replay-bar :disabled")) control.removeAttribute("disabled");
