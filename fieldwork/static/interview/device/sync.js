// Sends the outbox, by itself, whenever it can. Fires "change" when there is something new to show.
import { Reports } from "./reports.js";
import { forgetSentLanguage, withLanguageSent } from "./own_language.js";
import { gettext } from "../common/language.js";
import { ask, deviceAccount, Refused, SignedOut, Unreachable } from "./server.js";
/** @import {Store} from "./store.js" */
/** @import {Account, Progress} from "../types.js" */

const BATCH = 200;
const ATTEMPTS_AT_ONCE = 100;
const NEWS_EVERY_MS = 600_000;
const GATHER_MS = 1500;
const LONGEST_WAIT_MS = 20_000;
const ENDED = ["complete", "refused", "abandoned", "diverged"];

export class Sync extends EventTarget {
  /** @type {Error | null} Why the last round failed. */
  trouble = null;
  /** @type {Map<string, string>} What the server refuses, with its reasons. */
  refusals = new Map();
  #store;
  #reports;
  #account;
  #accountIsStale = true;
  #refreshedAt = 0;
  #round = Promise.resolve();
  #failures = 0;
  #timer = 0;
  #due = Infinity;

  /**
   * @param {Store} store
   * @param {string} account
   */
  constructor(store, account) {
    super();
    this.#store = store;
    this.#reports = new Reports(store);
    this.#account = account;
    addEventListener("online", () => this.now());
  }

  /** After a click: wait a little, so that a few go in one request. */
  soon() {
    if (!this.#failures) this.#within(GATHER_MS);
  }

  now() {
    // Not at once: a round that is under way would take that for itself, and drop no obsolete copy.
    this.#round = this.#round.then(() => void (this.#accountIsStale = true));
    return this.#run();
  }

  /** @param {number} wait */
  #within(wait) {
    if (performance.now() + wait >= this.#due) return;
    clearTimeout(this.#timer);
    this.#due = performance.now() + wait;
    this.#timer = setTimeout(() => this.#run(), wait);
  }

  #run() {
    clearTimeout(this.#timer);
    this.#due = Infinity;
    this.#round = this.#round.then(async () => {
      try {
        await this.#sendEverything();
        this.trouble = null;
        this.#failures = 0;
      } catch (error) {
        this.trouble = /** @type {Error} */ (error);
        this.#failures += 1;
        this.#accountIsStale = true;
      }
      this.#within(this.#failures ? Math.min(LONGEST_WAIT_MS, 250 * 2 ** this.#failures) : LONGEST_WAIT_MS);
      this.dispatchEvent(new Event("change"));
    });
    return this.#round;
  }

  async #sendEverything() {
    if (deviceAccount() !== this.#account)
      throw new SignedOut(gettext("Another account has signed in on this device."));
    // Quotas fill and lists change while a page stays open.
    this.#accountIsStale ||= Date.now() - this.#refreshedAt > NEWS_EVERY_MS;
    const refreshedBefore = this.#refreshedAt;
    if (this.#accountIsStale) {
      await this.#refreshAccount(await this.#store.list());
      await this.#reports.beforeSending();
    }
    for (const interview of await this.#store.list()) {
      await this.#unlessRefused(interview.id, async () => {
        if (interview.status === "returning") await this.#giveBack(interview);
        else if (interview.count > interview.acknowledged) await this.#send(interview);
      });
    }
    const sent = await this.#sendAttempts();
    if (this.#accountIsStale || sent.length) await this.#refreshAccount([]);
    // Only now that the list shows them.
    if (sent.length)
      await this.#store.changeAttempts((unsent) => unsent.filter(({ id }) => !sent.includes(id)));
    await this.#reports.afterSending(this.#refreshedAt !== refreshedBefore);
  }

  /** Returns the ids of those that the server has taken. */
  async #sendAttempts() {
    const unsent = await this.#store.attempts();
    /** @type {string[]} */
    const sent = [];
    for (const study of new Set(unsent.map((attempt) => attempt.study))) {
      const attempts = unsent.filter((attempt) => attempt.study === study).slice(0, ATTEMPTS_AT_ONCE);
      await this.#unlessRefused(study, async () => {
        const { received } = await ask(`studies/${study}/attempts`, { attempts });
        if (received === attempts.length) sent.push(...attempts.map(({ id }) => id));
      });
    }
    return sent;
  }

  /**
   * What the server refuses is noted, and the rest still goes.
   * @param {string} name
   * @param {() => Promise<void>} send
   */
  async #unlessRefused(name, send) {
    try {
      await send();
      this.refusals.delete(name);
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      this.refusals.set(name, error.message);
    }
  }

  /** @param {Progress[]} held */
  async #refreshAccount(held) {
    /** @type {Account} */
    const told = await ask("me");
    if (told.account !== this.#account) throw new SignedOut(gettext("Sign in again."));
    const account = await withLanguageSent(this.#store, told);
    this.#accountIsStale = false;
    this.#refreshedAt = Date.now();
    // Full storage must not stop the sending, which is what frees it.
    await this.#store
      .keep("account", account)
      .then(() => forgetSentLanguage(this.#store, account))
      .catch(() => {});
    const onServer = new Map(account.recent.map(({ id, count }) => [id, count]));
    for (const { id, status, acknowledged } of held) {
      // A server that was restored from a backup has forgotten some of what it acknowledged.
      if (status !== "diverged" && (onServer.get(id) ?? 0) < acknowledged)
        await this.#store.update(id, (now) => ({ ...now, acknowledged: 0 }));
    }
    // Another device that only lay open, or was closed, has overtaken nothing.
    const lastActions = new Map(account.recent.map(({ id, last_action }) => [id, last_action]));
    /** @param {Progress} interview Released stock, a withdrawal, or a copy that is overtaken or no longer needed. */
    const isObsolete = ({ id, status, count, acknowledged }) =>
      (status === "drawn" && !account.stock.includes(id)) ||
      account.withdrawn.includes(id) ||
      (count === acknowledged && ((lastActions.get(id) ?? 0) > count || ENDED.includes(status)));
    for (const { id } of held.filter(isObsolete)) {
      await this.#store.update(id, (now) => (isObsolete(now) ? null : now));
    }
  }

  /** @param {Progress} interview */
  async #giveBack({ id, study }) {
    const { returned } = await ask(`studies/${study}/returns`, { interviews: [id] });
    if (Number.isInteger(returned)) await this.#store.update(id, () => null);
  }

  /**
   * Acknowledged events are kept until the interview has ended: they rebuild the screen after a
   * reload, and fill the gap if the server has been restored from a backup.
   * @param {Progress} interview
   */
  async #send({ id, study, writer, status, count, acknowledged }) {
    while (acknowledged < count) {
      const events = await this.#store.events(id, acknowledged, BATCH);
      if (!events.length) return; // another tab has finished with it
      const batch = { format: 1, writer, events };
      const { next, set_aside } = await ask(`studies/${study}/interviews/${id}/events`, batch);
      const makesSense = Number.isInteger(next) && next >= 1 && next <= acknowledged + events.length + 1;
      if (!makesSense || next === acknowledged + 1)
        throw new Unreachable(gettext("The server's answer makes no sense."));
      // After a gap or a conflict, only the whole log shows the server where the two copies part.
      acknowledged = next <= acknowledged ? 0 : next - 1;
      if (set_aside && status !== "diverged") {
        // Whatever is clicked on this copy from now on would be set aside too.
        status = "diverged";
        acknowledged = 0;
        await this.#store.update(id, (now) => ({ ...now, status, acknowledged }));
      }
    }
    await this.#store.update(id, (now) => {
      if (!ENDED.includes(now.status) || acknowledged < now.count) return { ...now, acknowledged };
      this.#accountIsStale = true;
      return null;
    });
  }
}
