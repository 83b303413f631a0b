// Tells a tap that was meant for what is on screen from the second half of a double tap.
/** @import {Action} from "../types.js" */

/** From one finger's lifting to the next one's landing. Android counts anything quicker as a double tap. */
export const DOUBLE_TAP_MS = 300;
/** Nobody has taken in a new screen by then, and a slow hand's second tap still comes within it. */
export const NEW_VIEW_MS = 800;
const REACTION_MS = 100;
const FINGER_PX = 48;
const LONGEST_PRESS_MS = 1000;

export class Taps {
  /** @type {Pick<Action, "input" | "x" | "y">} */
  pointer = {};
  /** @type {number | undefined} When the finger or key went down. */
  #pressedAt;
  #notBefore = 0;
  #last = { control: "", at: -Infinity };

  /**
   * @param {HTMLElement} root
   * @param {AbortSignal} signal
   */
  constructor(root, signal) {
    root.addEventListener("pointerdown", (event) => this.#notePointer(event), { signal });
    root.addEventListener("pointercancel", () => (this.#pressedAt = undefined), { signal });
    root.addEventListener("keydown", (event) => this.#noteKey(event), { signal });
  }

  /** @param {PointerEvent} event */
  #notePointer({ pointerType, clientX, clientY }) {
    const input = ["touch", "pen"].includes(pointerType) ? pointerType : "mouse";
    this.pointer = { input, x: Math.round(clientX), y: Math.round(clientY) };
    this.#pressedAt = performance.now();
  }

  /** @param {KeyboardEvent} event */
  #noteKey(event) {
    this.pointer = { input: "key" };
    this.#pressedAt = performance.now();
    // Arrows run through a question's options as fast as anyone likes.
    if (event.key.startsWith("Arrow")) this.#last.control = "";
    if (event.repeat && event.key === "Enter" && event.target instanceof HTMLButtonElement)
      event.preventDefault();
  }

  /** @param {number} ms From now, no tap counts. */
  hold(ms) {
    this.#notBefore = Math.max(this.#notBefore, performance.now() + ms);
  }

  /** The same buttons now ask something else. The time spent on saving is not added to the wait. */
  holdForNextOffer() {
    this.hold(Math.max(REACTION_MS, this.#last.at + DOUBLE_TAP_MS - performance.now()));
  }

  /**
   * Asked once for each click. One that is too soon starts the wait again, so a tremor's burst is one answer.
   * @param {string} control
   */
  isTooSoon(control) {
    const now = performance.now();
    const at = this.#pressedAt ?? now;
    const isRepeated = control === this.#last.control && at - this.#last.at < DOUBLE_TAP_MS;
    const isTooSoon = isRepeated || at < this.#notBefore;
    this.#pressedAt = undefined;
    this.#last = { control, at: now };
    if (isTooSoon) this.hold(DOUBLE_TAP_MS);
    return isTooSoon;
  }
}

/**
 * Outside an interview nothing is logged, so only the echo of a tap that left it, or left the list, is dropped.
 * @param {HTMLElement} root
 */
export function dropEchoOfLeaving(root) {
  let left = { clientX: 0, clientY: 0, at: -Infinity };
  /** @param {MouseEvent} event */
  const onclick = (event) => {
    const { target, clientX, clientY } = event;
    if (target instanceof Element && target.closest(".interview, .codes")) {
      left = { clientX, clientY, at: performance.now() };
    } else if (
      performance.now() - left.at < NEW_VIEW_MS &&
      Math.hypot(clientX - left.clientX, clientY - left.clientY) < FINGER_PX
    ) {
      event.preventDefault();
      event.stopPropagation();
    }
  };
  root.addEventListener("click", onclick, { capture: true });
}

/**
 * A redraw between a press and its click would lose the click.
 * @param {HTMLElement} root
 * @param {AbortSignal} signal
 * @returns {() => Promise<unknown>} Waits out the press that is under way, if any.
 */
export function watchPresses(root, signal) {
  /** @type {Promise<unknown>} */
  let press = Promise.resolve();
  const onPress = () => {
    press = new Promise((done) => {
      root.addEventListener("click", () => setTimeout(done), { once: true });
      setTimeout(done, LONGEST_PRESS_MS); // a scroll ends in no click
    });
  };
  root.addEventListener("pointerdown", onPress, { signal });
  return () => press;
}
