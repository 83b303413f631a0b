// A manager's preview: the real screens, with nothing stored.
import { kindAt } from "./log/machine.js";
import { Session } from "./log/session.js";
import { Presenter } from "./screen/presenter.js";
/** @import {Interview} from "./types.js" */

const given = JSON.parse(document.getElementById("interview")?.textContent ?? "");
/** @type {Interview} */
const interview = { ...given, training: false };
const session = new Session(interview, [], async () => {});
await session.record([{ kind: "start" }, { kind: "answer", control: "language", value: given.language }]);
const presenter = new Presenter(/** @type {HTMLElement} */ (document.getElementById("app")), session);

document.getElementById("skip")?.addEventListener("click", async () => {
  const { place } = session;
  for (const action of kindAt(place).wayPast(place)) {
    if (session.state.index === place.state.index) await session.record([action]);
  }
  presenter.draw();
});
// It starts disabled, or a click before this script ran would be lost.
document.getElementById("skip")?.removeAttribute("disabled");
