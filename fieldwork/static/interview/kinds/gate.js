// After the screening questions, an online respondent waits here for the server's decision.

import { heading } from "./parts.js";

/** @type {import("../types.js").Kind<undefined>} */
export const gate = {
  handle(_, { kind, control }) {
    // Whyever someone is turned away, the interview ends here as it does after a refusal.
    if (kind === "decide") return { move: control === "admitted" ? "on" : "refuse" };
  },
  wayPast: () => [{ kind: "decide", control: "admitted" }],
  draw: ({ words }) => [heading(words.text("online_wait"))],
};
