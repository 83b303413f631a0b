// A manager's preview: the real screens, with nothing stored. Beside a screen's wording it shows only that screen.
import { kindAt } from "./log/machine.js";
import { Session } from "./log/session.js";
import { surroundOf } from "./screen/as_it_was_met.js";
import { Presenter } from "./screen/presenter.js";
/** @import {Interview} from "./types.js" */

const given = JSON.parse(document.getElementById("interview")?.textContent ?? "");
/** @type {Interview} */
const interview = { ...given, training: false };
const session = new Session(interview, [], async (_, state) => {
  // There is no server to wait for, so everyone is let in.
  if (interview.plan.steps[state.index].screen === "gate" && !given.framed) setTimeout(skipAndDraw);
});

async function skipScreen() {
  const { place } = session;
  for (const action of kindAt(place).wayPast(place)) {
    if (session.state.index === place.state.index) await session.record([action]);
  }
}

/**
 * @param {string} key Such as `dimensions.mo.levels.2`.
 * @param {string} text
 */
function reword(key, text) {
  const path = key.split(".");
  const last = path.pop() ?? "";
  const table = path.reduce((within, name) => within[name], given.script.languages[given.language]);
  table[Array.isArray(table) ? Number(last) - 1 : last] = text;
}

await session.record([{ kind: "start" }, { kind: "answer", control: "language", value: given.language }]);
if (given.framed) {
  document.body.inert = true; // or each redraw would take the focus from the box that is being typed in
  for (let skipped = 0; skipped < given.framed.index; skipped += 1) await skipScreen();
  for (const press of given.framed.presses) await session.record([press]);
}
const presenter = new Presenter(
  /** @type {HTMLElement} */ (document.getElementById("app")),
  session,
  surroundOf(interview),
);

if (given.framed) {
  addEventListener("message", ({ origin, source, data }) => {
    if (origin !== location.origin || source !== parent || parent === window) return;
    for (const [key, text] of Object.entries(data)) reword(key, text || "…");
    presenter.draw();
  });
  parent.postMessage("ready", location.origin);
}
async function skipAndDraw() {
  await skipScreen();
  presenter.draw();
}

document.getElementById("skip")?.addEventListener("click", skipAndDraw);
// It starts disabled, or a click before this script ran would be lost.
document.getElementById("skip")?.removeAttribute("disabled");
