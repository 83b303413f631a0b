// The kinds of task, by a step's `screen`. The server has the same modules, in `protocol/kinds`.
import { choice } from "./choice.js";
import { consent } from "./consent.js";
import { feedback } from "./feedback.js";
import { gate } from "./gate.js";
import { message } from "./message.js";
import { questions } from "./questions.js";
import { ranking } from "./ranking.js";
import { tradeOff } from "./trade_off.js";

/** @type {Record<string, import("../types.js").Kind<any>>} */
export const KINDS = { consent, questions, gate, ranking, ctto: tradeOff, feedback, dce: choice, message };
