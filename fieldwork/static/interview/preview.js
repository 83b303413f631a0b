// A manager's preview: the real screens, with nothing stored.
import { kindAt } from "./machine.js";
import { Session } from "./session.js";
import { Stage } from "./stage.js";
/** @import {Interview} from "./types.js" */

const given = JSON.parse(document.getElementById("interview")?.textContent ?? "");
/** @type {Interview} */
const interview = { ...given, training: false };
const session = new Session(interview, [], async () => {});
await session.record([{ kind: "start" }, { kind: "answer", control: "language", value: given.language }]);
const stage = new Stage(/** @type {HTMLElement} */ (document.getElementById("app")), session);

document.getElementById("skip")?.addEventListener("click", async () => {
  const { place } = session;
  for (const action of kindAt(place).wayPast(place)) {
    if (session.state.index === place.state.index) await session.record([action]);
  }
  stage.draw();
});
// It starts disabled, or a click before this script ran would be lost.
document.getElementById("skip")?.removeAttribute("disabled");
