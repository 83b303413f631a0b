// Tells the server what this device has not sent, for the manager's list of devices.
import { ask } from "./server.js";
/** @import {Store} from "./store.js" */
/** @import {Account} from "../types.js" */

export class Reports {
  #store;
  #queue = Promise.resolve();
  #toldOfUnsent = false;

  /** @param {Store} store */
  constructor(store) {
    this.#store = store;
  }

  /** In case the sending then fails. */
  beforeSending() {
    return this.#tell((hasUnsent) => hasUnsent);
  }

  /** @param {boolean} isDue Otherwise only an earlier word of unsent work is put right. */
  afterSending(isDue) {
    return isDue || this.#toldOfUnsent ? this.#tell(() => true) : undefined;
  }

  /**
   * The outbox never waits for a report, and one that fails is not missed.
   * @param {(hasUnsent: boolean) => boolean} isWorthIt
   */
  async #tell(isWorthIt) {
    /** @type {Account | undefined} */
    const account = await this.#store.setting("account");
    const interviews = (await this.#store.list()).filter(({ count, acknowledged }) => count > acknowledged);
    const attempts = await this.#store.attempts();
    const hasUnsent = interviews.length + attempts.length > 0;
    if (!isWorthIt(hasUnsent)) return;
    this.#toldOfUnsent = hasUnsent;
    for (const { slug } of account?.studies ?? []) {
      /** @type {(all: {study: string}[]) => number} */
      const count = (all) => all.filter(({ study }) => study === slug).length;
      const report = { device: this.#store.device, interviews: count(interviews), attempts: count(attempts) };
      this.#queue = this.#queue
        .then(() => ask(`studies/${slug}/unsent`, report))
        .catch(() => void (this.#toldOfUnsent = true));
    }
  }
}
