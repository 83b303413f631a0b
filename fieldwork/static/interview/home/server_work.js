// The home page's work that may need the server. Its wait and its trouble float over the page, and move nothing.
import { h } from "../common/dom.js";
import { gettext } from "../common/language.js";
import { CONTROLS } from "../common/taps.js";
import { ask, Refused, SignedOut, Unreachable } from "../device/server.js";
import { showFailure } from "../screen/failure.js";

const noConnection = () => gettext("This needs a connection, and the server cannot be reached.");

export class ServerWork {
  #problem = h("p", { class: "notice bad floating", role: "alert", hidden: true });
  #waiting = h(
    "p",
    { class: "notice floating", role: "status", hidden: true },
    gettext("Waiting for the server…"),
  );
  notices = [this.#problem, this.#waiting];
  #waits = 0;
  // A link is not work, so that one that hangs never keeps an interview from starting.
  #isWorking = false;
  #root;
  #leaving;

  /**
   * @param {HTMLElement} root
   * @param {AbortSignal} leaving
   */
  constructor(root, leaving) {
    this.#root = root;
    this.#leaving = leaving;
    root.addEventListener("click", (click) => this.#onClick(click), { signal: leaving });
  }

  /**
   * One piece at a time: another that is asked for meanwhile is passed over.
   * @param {() => Promise<unknown>} work
   * @param {string} [ifOffline]
   */
  async run(work, ifOffline = noConnection()) {
    if (this.#isWorking) return;
    this.#isWorking = true;
    try {
      await this.#showingTheWait(work);
    } catch (error) {
      if (error instanceof Unreachable) this.#show(ifOffline);
      else if (error instanceof Refused || error instanceof SignedOut) this.#show(error.message);
      else showFailure(this.#root, error);
    } finally {
      this.#isWorking = false;
    }
  }

  /**
   * Every other page needs the server, and without it the browser would show an error of its own and no way back.
   * @param {() => void} go
   */
  async leaveIfReachable(go) {
    const answer = await this.#showingTheWait(() => ask("me").catch((error) => error));
    if (answer instanceof Unreachable) this.#show(noConnection());
    else if (!this.#leaving.aborted) go();
  }

  /** @param {() => Promise<unknown>} work */
  async #showingTheWait(work) {
    this.#waits += 1;
    this.#waiting.hidden = false;
    try {
      return await work();
    } finally {
      this.#waits -= 1;
      this.#waiting.hidden = this.#waits === 0;
    }
  }

  /** @param {string} problem It stays until the next press. */
  #show(problem) {
    this.#problem.textContent = problem;
    this.#problem.hidden = false;
  }

  /** @param {MouseEvent} click */
  #onClick(click) {
    const target = /** @type {Element} */ (click.target);
    if (target.closest(CONTROLS)) this.#problem.hidden = true;
    const link = target.closest('a[href^="/"]');
    if (!(link instanceof HTMLAnchorElement)) return;
    click.preventDefault();
    this.leaveIfReachable(() => location.assign(link.href));
  }
}
