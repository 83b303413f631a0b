// Tells a tap that was meant for what is on screen from the second half of a double tap.
/** @import {Action} from "../types.js" */
/** @typedef {{x: number, y: number}} Spot */

/** From one finger's lifting to the next one's landing. Android counts anything quicker as a double tap. */
export const DOUBLE_TAP_MS = 300;
/** Nobody has taken in a new screen by then, and a slow hand's second tap still comes within it. */
export const NEW_VIEW_MS = 800;
export const CONTROLS = 'button, a, summary, [type="radio"], [type="checkbox"], [role="slider"]';
const REACTION_MS = 100;
const FINGER_PX = 48;
const LONGEST_DELAY_MS = 5000;
// A press that never ends in a click, such as a long one, must not be kept for ever.
const PRESSES_KEPT = 4;

/**
 * When the finger touched or lifted. On a slow tablet the page hears of it much later.
 * @param {Event} event
 */
export function timeOf(event) {
  const now = performance.now();
  const delay = now - event.timeStamp;
  // If the events' clock had drifted from the page's, as it might in a sleep, no tap would ever count again.
  return delay >= 0 && delay <= LONGEST_DELAY_MS ? event.timeStamp : now;
}

/**
 * Tells a control from the others on its page, and stays the same when the page is drawn again.
 * @param {Element | null} element The control, or a part of it.
 */
export function identityOf(element) {
  const control = element?.closest(CONTROLS);
  if (!control) return "";
  const attributes = ["data-control", "name", "aria-label"].map((name) => control.getAttribute(name));
  const row = control.closest("tr")?.firstElementChild?.textContent;
  return [attributes.find(Boolean) ?? control.textContent, row].join();
}

/**
 * A label passes its click on to its input, and that one is judged.
 * @param {Element} target
 */
export const isPassedOn = (target) => target.closest("label") !== null && !target.closest("input, select");

/** @param {Spot} spot */
const identityAt = ({ x, y }) => identityOf(document.elementFromPoint(x, y));

export class Taps {
  /** @type {Pick<Action, "input" | "x" | "y">} */
  pointer = {};
  /** @type {{at: number, spot?: Spot}[]} Those that await their click. A slow page can hear of two before either's. */
  #presses = [];
  #notBefore = 0;
  /** @type {{control: string, at: number, spot?: Spot, under?: string}} `under` is what was then at that spot. */
  #last = { control: "", at: -Infinity };

  /**
   * @param {HTMLElement} root
   * @param {AbortSignal} [signal]
   */
  constructor(root, signal) {
    root.addEventListener("pointerdown", (event) => this.#notePointer(event), { signal });
    root.addEventListener("pointercancel", () => this.#presses.pop(), { signal });
    root.addEventListener("keydown", (event) => this.#noteKey(event), { signal });
  }

  /** @param {PointerEvent} event */
  #notePointer(event) {
    const input = ["touch", "pen"].includes(event.pointerType) ? event.pointerType : "mouse";
    const spot = { x: Math.round(event.clientX), y: Math.round(event.clientY) };
    this.pointer = { input, ...spot };
    this.#presses = [...this.#presses, { at: timeOf(event), spot }].slice(-PRESSES_KEPT);
  }

  /** @param {KeyboardEvent} event */
  #noteKey(event) {
    this.pointer = { input: "key" };
    this.#presses = [{ at: timeOf(event) }];
    // Arrows run through a question's options as fast as anyone likes.
    if (event.key.startsWith("Arrow")) this.#last.control = "";
    if (event.repeat && event.key === "Enter" && event.target instanceof HTMLButtonElement)
      event.preventDefault();
  }

  /**
   * @param {number} ms For so long, no tap counts.
   * @param {number} [from]
   */
  hold(ms, from = performance.now()) {
    this.#notBefore = Math.max(this.#notBefore, from + ms);
  }

  /** The same buttons now ask something else. The time spent on saving is not added to the wait. */
  holdForNextOffer() {
    this.hold(REACTION_MS);
    this.hold(DOUBLE_TAP_MS, this.#last.at);
  }

  /**
   * Asked once for each click. One that is too soon starts the wait again, so a tremor's burst is one answer.
   * @param {MouseEvent} click
   * @param {string} control
   */
  isTooSoon(click, control) {
    const liftedAt = timeOf(click);
    const { at, spot } = this.#takePress(liftedAt);
    const since = at - this.#last.at;
    const isRepeated = control === this.#last.control && since < DOUBLE_TAP_MS;
    const isEcho = since < NEW_VIEW_MS && this.#fallsOnSomethingNew(spot);
    const isTooSoon = isRepeated || isEcho || at < this.#notBefore;
    this.#last = { control, at: liftedAt, spot, under: spot && identityAt(spot) };
    if (isTooSoon) this.hold(DOUBLE_TAP_MS, liftedAt);
    return isTooSoon;
  }

  /**
   * The press that a click ends is the last before it. A screen reader's click has none, and stands for its own.
   * @param {number} liftedAt
   */
  #takePress(liftedAt) {
    const earlier = this.#presses.filter((press) => press.at <= liftedAt);
    this.#presses = this.#presses.filter((press) => press.at > liftedAt);
    return earlier.at(-1) ?? { at: liftedAt };
  }

  /**
   * Whether the finger came down where it last did, and something else has come under it since.
   * @param {Spot | undefined} spot
   */
  #fallsOnSomethingNew(spot) {
    const { spot: before, under } = this.#last;
    if (!spot || !before || Math.hypot(spot.x - before.x, spot.y - before.y) >= FINGER_PX) return false;
    return identityAt(before) !== under;
  }
}

/**
 * Guards the home page, its dialogs and every notice. An interview has its own guard, which also logs what it drops.
 * @param {HTMLElement} root
 */
export function dropDoubleTaps(root) {
  const taps = new Taps(root);
  /** @param {MouseEvent} click */
  const vet = (click) => {
    const { target } = click;
    if (!(target instanceof Element) || isPassedOn(target)) return;
    // An interview's taps are noted too, since the second half of its last one falls on the home page.
    if (taps.isTooSoon(click, identityOf(target)) && !target.closest(".interview:not([data-page])"))
      drop(click);
  };
  root.addEventListener("click", vet, { capture: true });
}

/** @param {Event} click */
export function drop(click) {
  click.preventDefault();
  click.stopPropagation();
}
