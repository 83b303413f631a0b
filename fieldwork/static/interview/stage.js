// Draws the screen that a session is on, and records what is done there.
import { wallClock } from "./clock.js";
import { h, setLanguage } from "./dom.js";
import { dropDrafts } from "./drafts.js";
import { ended, paused } from "./interludes.js";
import { canGoBack, canGoOn, kindAt } from "./machine.js";
import { Wording } from "./wording.js";
/** @import {Session} from "./session.js" */
/** @import {Action} from "./types.js" */
/** @typedef {import("./types.js").Screen<unknown>} Screen */

const OBSERVATIONS = ["click", "hide", "show"];

export class Stage {
  #root;
  #session;
  #onFailure;
  #wasUsed;
  #listening = new AbortController();
  #announcer = h("p", { class: "unseen", "aria-live": "polite" });
  #frame = h("div", { class: "interview" });
  /** @type {Pick<Action, "input" | "x" | "y">} */
  #pointer = {};
  #scriptIsOpen = false;
  #view = "";
  #viewIsNew = false;
  #unsaved = 0;

  /**
   * @param {HTMLElement} root
   * @param {Session} session
   * @param {object} [device] What only a real interview has.
   * @param {(error: unknown) => void} [device.onFailure] Called when an event cannot be stored.
   * @param {Screen["wasUsed"]} [device.wasUsed]
   */
  constructor(root, session, { onFailure = reportError, wasUsed = async () => false } = {}) {
    this.#wasUsed = wasUsed;
    this.#root = root;
    this.#session = session;
    this.#onFailure = onFailure;
    const options = { signal: this.#listening.signal };
    root.addEventListener("pointerdown", (event) => this.#notePointer(event), options);
    root.addEventListener("keydown", (event) => this.#noteKey(event), options);
    root.addEventListener("click", (event) => this.#noteStrayClick(event), options);
    root.replaceChildren(this.#frame, this.#announcer);
    this.draw();
  }

  get closing() {
    return this.#listening.signal;
  }

  close() {
    this.#listening.abort();
  }

  /**
   * Logs what the device did, which changes nothing on screen.
   * @param {Action[]} actions
   */
  observe(actions) {
    this.#session.record(actions).catch((error) => this.#fail(error));
  }

  /** @param {unknown} error */
  #fail(error) {
    if (this.closing.aborted) return;
    this.close();
    this.#onFailure(error);
  }

  /** @param {PointerEvent} event */
  #notePointer({ pointerType, clientX, clientY }) {
    const input = ["touch", "pen"].includes(pointerType) ? pointerType : "mouse";
    this.#pointer = { input, x: Math.round(clientX), y: Math.round(clientY) };
  }

  /** @param {KeyboardEvent} event */
  #noteKey(event) {
    this.#pointer = { input: "key" };
    if (event.repeat && event.key === "Enter" && event.target instanceof HTMLButtonElement)
      event.preventDefault();
  }

  /** @param {MouseEvent} event */
  #noteStrayClick({ target }) {
    if (!(target instanceof Element) || target.closest("button, a, label, input, textarea")) return;
    this.#record([
      { kind: "click", control: target.closest("summary") ? "details" : "background", ...this.#pointer },
    ]);
  }

  /**
   * @param {Action[]} actions
   * @param {number} [turn]
   */
  async #record(actions, turn) {
    const before = this.#session.state;
    this.#unsaved += 1;
    this.#root.setAttribute("aria-busy", "true");
    try {
      await this.#session.record(actions, turn);
      const { state, place } = this.#session;
      const isObserved = actions.every(({ kind }) => OBSERVATIONS.includes(kind));
      if (state.index !== before.index || this.#session.isOver) dropDrafts();
      const needsDrawing = state.turn !== before.turn || !(isObserved || kindAt(place).isDrawnOnce);
      if (needsDrawing && !this.#listening.signal.aborted) this.draw();
    } catch (error) {
      this.#fail(error);
    } finally {
      this.#unsaved -= 1;
      if (!this.#unsaved) this.#root.removeAttribute("aria-busy");
    }
  }

  /** @returns {Screen} */
  #screen() {
    const { interview, state, place } = this.#session;
    /** @type {Screen["act"]} */
    const act = (...actions) => {
      const timed = actions.map((action) => ({
        ...action,
        ...this.#pointer,
        ...(action.kind === "resume" && wallClock()),
      }));
      this.#record(timed, state.turn);
    };
    /** @type {Screen["button"]} */
    const button = (label, action, attributes = {}) => {
      /** @param {MouseEvent} event The second half of a double tap must not answer the screen that the first opened. */
      const onclick = (event) => {
        const isEcho = event.detail > 1 && this.#viewIsNew;
        this.#viewIsNew = false;
        act(isEcho ? { kind: "click", control: action.control } : action);
      };
      return h("button", { type: "button", "data-control": action.control, onclick, ...attributes }, label);
    };
    const words = new Wording(interview.script, state.details.language);
    return {
      ...place,
      words,
      act,
      button,
      canGoOn: canGoOn(place),
      canGoBack: canGoBack(place),
      wasUsed: this.#wasUsed,
    };
  }

  draw() {
    const screen = this.#screen();
    const { step, words } = screen;
    const kind = kindAt(screen);
    const { name, draw } = this.#interlude() ?? { name: step.screen, draw: kind.draw };
    const focused = this.#controls().indexOf(/** @type {HTMLElement} */ (document.activeElement));
    const isRunning = !this.#interlude();
    setLanguage(words.code, words.language.direction);
    const main = h("main", { class: name, "data-task": step.task }, draw(screen));
    this.#frame.replaceChildren(this.#header(screen, isRunning), main);

    const view = [name, step.task, kind.view?.(screen)].join();
    this.#viewIsNew = view !== this.#view;
    this.#view = view;
    if (this.#viewIsNew) scrollTo(0, 0);
    const stays = !this.#viewIsNew && !kind.movesItsButtons && this.#controls()[focused];
    (stays || main.querySelector("h1"))?.focus({ preventScroll: true });
    main.querySelector(".card[aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });
    const captions = [...main.querySelectorAll(".caption")].map((caption) => caption.textContent);
    this.#announcer.textContent = this.#viewIsNew ? "" : captions.join(". ");
  }

  #interlude() {
    if (this.#session.isOver) return { name: "ended", draw: ended };
    if (this.#session.state.paused) return { name: "paused", draw: paused };
  }

  #controls() {
    return /** @type {HTMLElement[]} */ ([...this.#frame.querySelectorAll("button")]);
  }

  /**
   * The interviewer's tools. There is no clock here, so that nobody works to a QC limit.
   * @param {Screen} screen
   * @param {boolean} isRunning
   */
  #header(screen, isRunning) {
    const { interview, state, step, words, button, act } = screen;
    const kind = kindAt(screen);
    const script = h(
      "p",
      { id: "script", class: "script", hidden: !this.#scriptIsOpen },
      words.text(`script_${step.role ?? step.screen}`),
    );
    const toggle = h(
      "button",
      { type: "button", "data-control": "script", "aria-controls": "script" },
      words.text("script"),
    );
    toggle.ariaExpanded = String(this.#scriptIsOpen);
    toggle.addEventListener("click", () => {
      this.#scriptIsOpen = !this.#scriptIsOpen;
      script.hidden = !this.#scriptIsOpen;
      toggle.ariaExpanded = String(this.#scriptIsOpen);
      act({ kind: "click", control: "script" });
    });
    const tools = [
      ...(kind.tools?.(screen) ?? []),
      toggle,
      button(words.text("pause"), { kind: "pause", control: "pause" }),
    ];
    return h(
      "header",
      {},
      h("progress", {
        max: interview.plan.steps.length - 1,
        value: state.index,
        "aria-label": words.text("progress"),
      }),
      h(
        "div",
        { class: "tools" },
        state.details.training === "1" && h("span", { class: "badge warning" }, words.text("training")),
        h("p", {}, isRunning && kind.title?.(screen)),
        isRunning && tools,
      ),
      isRunning && script,
    );
  }
}
