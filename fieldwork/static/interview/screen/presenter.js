// Draws the screen that a session is on, and records what is done there.
import { asItOpens } from "../log/opening.js";
import { h, present, setLanguage } from "../common/dom.js";
import { dropDrafts } from "../common/drafts.js";
import { canGoBack, canGoOn, kindAt } from "../log/machine.js";
import { WholeQuestion } from "./whole_question.js";
import { CONTROLS, DOUBLE_TAP_MS, drop, isPassedOn, NEW_VIEW_MS, Taps } from "../common/taps.js";
import { Wording } from "../common/wording.js";
/** @import {Session} from "../log/session.js" */
/** @import {Action, Surround} from "../types.js" */
/** @typedef {import("../types.js").Screen<unknown>} Screen */

// What a screen reader says when the same screen has a new offer.
const NEWS = ".caption, .change, [data-lead-time] .added-years";
const LOG_NOTHING_THEMSELVES = ["background", "details", "more"];

export class Presenter {
  #root;
  #session;
  #onFailure;
  #wasUsed;
  #listening = new AbortController();
  #taps;
  #surround;
  #question = new WholeQuestion(this.closing);
  #announcer = h("p", { class: "unseen", "aria-live": "polite" });
  #frame = h("div", { class: "interview" });
  #shown = { view: "", turn: 0 };
  #unsaved = 0;

  /**
   * @param {HTMLElement} root
   * @param {Session} session
   * @param {Surround} surround
   * @param {object} [device] What only a real interview has.
   * @param {(error: unknown) => void} [device.onFailure] Called when an event cannot be stored.
   * @param {Screen["wasUsed"]} [device.wasUsed]
   */
  constructor(root, session, surround, { onFailure = reportError, wasUsed = async () => false } = {}) {
    this.#root = root;
    this.#session = session;
    this.#onFailure = onFailure;
    this.#wasUsed = wasUsed;
    this.#taps = new Taps(root, this.closing);
    this.#surround = surround;
    root.addEventListener("click", (event) => this.#vet(event), { signal: this.closing, capture: true });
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
    this.#session.record(actions).catch((error) => this.fail(error));
  }

  /** @param {unknown} error */
  fail(error) {
    if (this.closing.aborted) return;
    this.close();
    this.#onFailure(error);
  }

  /**
   * Every click comes here first. One that cannot have been meant is logged, and never reaches its control.
   * @param {MouseEvent} event
   */
  #vet(event) {
    const { target } = event;
    if (!(target instanceof Element) || isPassedOn(target)) return;
    const pressed = target.closest(CONTROLS);
    const control = nameOf(pressed ?? target);
    const refusal = this.#refusalOf(event, control, pressed);
    if (refusal && pressed) drop(event);
    const movesThePage = refusal === "unseen" || (!refusal && control === "more");
    if (movesThePage) {
      this.#question.goOn();
      this.#taps.hold(NEW_VIEW_MS);
    } else if (control === "script") {
      this.#taps.hold(DOUBLE_TAP_MS);
    }
    if (refusal || LOG_NOTHING_THEMSELVES.includes(control)) {
      this.#record([{ kind: "click", control, value: refusal, ...this.#taps.pointer }]);
    }
  }

  /**
   * Why a click does not count, as the log says it, or nothing if it does.
   * @param {MouseEvent} click
   * @param {string} control
   * @param {Element | null} pressed
   */
  #refusalOf(click, control, pressed) {
    const isHeld = pressed && this.#question.holdsBack(pressed);
    if (this.#taps.isTooSoon(click, control)) return "too_soon";
    if (isHeld) return "unseen";
    return undefined;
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
      const { state, place, isOver } = this.#session;
      if (state.index !== before.index || isOver) dropDrafts();
      const staysAsItIs = actions.every(({ kind }) => kind === "click") || kindAt(place).isDrawnOnce;
      if ((state.turn !== this.#shown.turn || !staysAsItIs) && !this.closing.aborted) this.draw();
    } catch (error) {
      this.fail(error);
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
        ...this.#taps.pointer,
        ...(action.kind === "resume" && asItOpens()),
      }));
      this.#record(timed, state.turn);
    };
    /** @type {Screen["button"]} */
    const button = (label, action, attributes = {}) =>
      h(
        "button",
        { type: "button", "data-control": action.control, onclick: () => act(action), ...attributes },
        label,
      );
    const words = new Wording(interview.script, state.details.language);
    const able = { canGoOn: canGoOn(place), canGoBack: canGoBack(place) };
    return { ...place, ...able, words, act, button, wasUsed: this.#wasUsed };
  }

  draw() {
    const screen = this.#screen();
    const { step, state, words } = screen;
    const kind = kindAt(screen);
    const interlude = this.#surround.interlude?.(this.#session);
    const { name, draw } = interlude ?? { name: step.screen, draw: kind.draw };
    const view = [name, step.task, words.code, kind.view?.(screen)].join();
    const isNew = view !== this.#shown.view;
    // A redraw replaces every element, so the focus is put back afterwards.
    const focused = this.#controls().indexOf(/** @type {HTMLElement} */ (document.activeElement));
    const scrolledTo = scrollY;

    setLanguage(words.code, words.language.direction);
    const main = h("main", { class: name, "data-task": step.task, "data-new": isNew }, draw(screen));
    const beside = interlude ? undefined : this.#surround.beside?.(screen);
    this.#frame.classList.toggle("accompanied", beside !== undefined);
    this.#frame.replaceChildren(
      ...present([this.#surround.bar(screen, !interlude), beside, main, this.#question.more]),
    );
    if (isNew) scrollTo(0, 0);
    if (!interlude) kind.onceDrawn?.(screen, main);
    this.#question.follow(main, isNew, words.text("more"));

    if (isNew || kind.movesItsButtons || scrollY !== scrolledTo) this.#taps.hold(NEW_VIEW_MS);
    else if (state.turn !== this.#shown.turn) this.#taps.holdForNextOffer();
    this.#shown = { view, turn: state.turn };
    const stays = !isNew && !kind.movesItsButtons && this.#controls()[focused];
    (stays || main.querySelector("h1"))?.focus({ preventScroll: true });
    const news = [...main.querySelectorAll(NEWS), ...(beside?.querySelectorAll(".says") ?? [])].map(
      (part) => part.textContent,
    );
    this.#announcer.textContent = isNew ? "" : news.join(". ");
  }

  #controls() {
    return /** @type {HTMLElement[]} */ ([...this.#frame.querySelectorAll("button")]);
  }
}

/**
 * As the log calls it.
 * @param {Element} element
 */
function nameOf(element) {
  const name = element.getAttribute("data-control") ?? element.getAttribute("name");
  return name ?? { SUMMARY: "details", A: "home" }[element.tagName] ?? "background";
}
