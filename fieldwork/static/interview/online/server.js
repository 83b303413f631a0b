// A respondent's requests. Each is tried until the server answers it, so a lost connection loses nothing.

import { patientFetch } from "../device/patient_fetch.js";

const FIRST_WAIT_MS = 500;
const LONGEST_WAIT_MS = 15_000;

/** The server will not do it, however often it is asked. The message is its code for why. */
export class TurnedAway extends Error {}

/** Fires "change" when its `trouble` does. */
export class Server extends EventTarget {
  /** @type {"" | "offline" | "busy"} */
  trouble = "";
  token = "";
  #address;

  /** @param {string} study */
  constructor(study) {
    super();
    this.#address = `/take/${study}/`;
  }

  /**
   * GET, or POST where there is a body.
   * @param {string} what
   * @param {unknown} [body]
   */
  async ask(what, body) {
    for (let wait = FIRST_WAIT_MS; ; wait = Math.min(2 * wait, LONGEST_WAIT_MS)) {
      const { answer, trouble } = await this.tryOnce(what, body);
      if (trouble !== this.trouble) {
        this.trouble = trouble;
        this.dispatchEvent(new Event("change"));
      }
      if (trouble)
        await pause(wait * (0.5 + Math.random())); // or a crowd would all come back at once
      else if (answer.refused || answer.error) throw new TurnedAway(answer.refused ?? "unreadable");
      else return answer;
    }
  }

  /**
   * @param {string} what
   * @param {unknown} [body]
   * @returns {Promise<{answer?: any, trouble: Server["trouble"]}>}
   */
  async tryOnce(what, body) {
    const headers = { "Content-Type": "application/json", Authorization: `Bearer ${this.token}` };
    const sending = body === undefined ? {} : { method: "POST", body: JSON.stringify(body) };
    try {
      const { response, answer } = await patientFetch(this.#address + what, { headers, ...sending });
      return { answer, trouble: answer.refused === "busy" || response.status >= 500 ? "busy" : "" };
    } catch {
      return { trouble: "offline" };
    }
  }
}

/**
 * It ends early if the connection comes back.
 * @param {number} ms
 */
function pause(ms) {
  return new Promise((resolve) => {
    setTimeout(resolve, ms);
    addEventListener("online", resolve, { once: true });
  });
}
