// A manager's preview: the real screens, with nothing stored.
import { Session } from "./session.js";
import { Stage } from "./stage.js";
/** @import {Action, Interview} from "./types.js" */

const given = JSON.parse(document.getElementById("interview")?.textContent ?? "");
/** @type {Interview} */
const interview = { ...given, training: false };
const session = new Session(interview, [], async () => {});
await session.record([{ kind: "start" }, { kind: "answer", control: "language", value: given.language }]);
const stage = new Stage(/** @type {HTMLElement} */ (document.getElementById("app")), session, reportError);

/** @returns {Action[]} Made-up answers that get past the screen on show. */
function wayPast() {
  const { index, answer } = session.state;
  const step = interview.plan.steps[index];
  const next = { kind: "next" };
  switch (step.screen) {
    case "consent":
      return [{ kind: "choose", control: "yes" }];
    case "questions":
      return [...step.questions.map((control) => ({ kind: "answer", control, value: "1" })), next];
    case "ranking":
      return [
        ...step.cards.map((control, place) => ({ kind: "rank", control, value: String(place + 1) })),
        next,
      ];
    case "ctto":
      return [...(answer ? [] : [{ kind: "choose", control: "same" }]), next];
    case "dce": {
      const dead = ["left", "right"].map((control) => ({ kind: "answer", control, value: "no" }));
      return [{ kind: "choose", control: "left" }, ...(step.asks_dead ? [next, ...dead] : []), next];
    }
    default:
      return [next];
  }
}

document.getElementById("skip")?.addEventListener("click", async () => {
  const { index } = session.state;
  for (const action of wayPast()) if (session.state.index === index) await session.record([action]);
  stage.draw();
});
// It starts disabled, or a click before this script ran would be lost.
document.getElementById("skip")?.removeAttribute("disabled");
