// What a respondent's browser keeps between visits. Without it the survey still runs, from the server's log.

/** @import {LogEvent} from "../types.js" */

/**
 * @typedef {object} Kept `docs/formats.md` describes it; later releases must read it.
 * @property {string} [token]
 * @property {boolean} [hasStarted] The server has given an interview for that token.
 * @property {string} [language]
 * @property {LogEvent[]} [log] Only until the end.
 */

export class Memory {
  /** @type {Kept} */
  kept = {};
  /** This browser has not opened the link before. */
  isNew = true;
  #key;

  /** @param {string} [key] Without one, nothing outlasts the page. */
  constructor(key) {
    this.#key = key && `evenpoint-online ${key}`;
    this.readAgain();
  }

  readAgain() {
    try {
      const stored = this.#key && localStorage.getItem(this.#key);
      this.isNew = !stored;
      if (stored) this.kept = JSON.parse(stored);
    } catch {
      // Storage is blocked.
    }
  }

  /** @param {Kept} changes */
  keep(changes) {
    this.kept = { ...this.kept, ...changes };
    try {
      if (this.#key) localStorage.setItem(this.#key, JSON.stringify(this.kept));
    } catch {
      // Storage is blocked or full.
    }
  }
}
