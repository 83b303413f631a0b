// Where a question does not fit the screen: says that there is more, and holds back its answers until that is reached.
import { h } from "../common/dom.js";

const PIECES = "h1, h2, p, .description li, .option";
const ANSWERS = 'button:not([data-control="back"]), [type="radio"], [type="checkbox"], [role="slider"]';
// A row of buttons that lacks only its lower edge is on screen.
const SLACK_PX = 12;
const SHARE_OF_A_PAGE = 0.7;

export class WholeQuestion {
  /** The button along the foot of the screen. */
  more = h("button", { type: "button", class: "more", "data-control": "more" });
  /** @type {HTMLElement} */
  #main = h("main");
  /** @type {Element[]} */
  #pieces = [];
  /** @type {Set<number>} By place, since a redraw replaces the elements. */
  #reached = new Set();
  #sizes;

  /** @param {AbortSignal} signal */
  constructor(signal) {
    for (const type of ["scroll", "resize"])
      addEventListener(type, () => this.#update(), { signal, capture: true });
    // Text can grow with no change of the window.
    this.#sizes = new ResizeObserver(() => this.#update());
    signal.addEventListener("abort", () => this.#sizes.disconnect());
  }

  /**
   * @param {HTMLElement} main Just drawn.
   * @param {boolean} isNew Or else what was reached before still is.
   */
  follow(main, isNew) {
    if (isNew) this.#reached.clear();
    this.#main = main;
    this.#pieces = [...main.querySelectorAll(PIECES)].filter((piece) => !piece.closest("[data-aside]"));
    this.#sizes.disconnect();
    for (const part of [document.body, ...main.children]) this.#sizes.observe(part);
    this.#update();
  }

  /**
   * An answer is about its whole screen, unless it lies within a part marked `data-about`.
   * @param {Element} control
   */
  holdsBack(control) {
    this.#update();
    return this.#main.contains(control) && control.matches(ANSWERS) && this.#isHeld(control);
  }

  /** Brings the next part into view. */
  goOn() {
    const behavior = matchMedia("(prefers-reduced-motion)").matches ? "auto" : "smooth";
    const card = this.#toCome()[0]?.closest(".card");
    const isBeside = card && isBeyondItsRow(card) && card.getBoundingClientRect().top < this.#fold();
    if (isBeside) card.scrollIntoView({ behavior, block: "nearest", inline: "start" });
    else scrollBy({ behavior, top: SHARE_OF_A_PAGE * this.#fold() });
  }

  #toCome() {
    return this.#pieces.filter((_, place) => !this.#reached.has(place));
  }

  /** @param {Element} control */
  #isHeld(control) {
    const about = control.closest("[data-about]") ?? this.#main;
    return !control.closest("[data-aside]") && this.#toCome().some((piece) => about.contains(piece));
  }

  #goesOnBelow() {
    const lastRow = this.#main.querySelector(".answers, .navigation");
    return lastRow !== null && lastRow.getBoundingClientRect().bottom > innerHeight + SLACK_PX;
  }

  #fold() {
    return this.#goesOnBelow() ? innerHeight - this.more.offsetHeight : innerHeight;
  }

  #update() {
    const fold = this.#fold();
    this.#pieces.forEach((piece, place) => {
      if (piece.getBoundingClientRect().bottom <= fold + 1 && !isBeyondItsRow(piece))
        this.#reached.add(place);
    });
    // All is measured before anything is changed, or each change would force a layout.
    const answers = [...this.#main.querySelectorAll(ANSWERS)];
    const held = answers.filter(
      (answer) => answer.getBoundingClientRect().top < innerHeight && this.#isHeld(answer),
    );
    this.more.classList.toggle("needed", this.#goesOnBelow() || this.#toCome().length > 0);
    for (const answer of answers) {
      if (held.includes(answer)) answer.setAttribute("aria-disabled", "true");
      else answer.removeAttribute("aria-disabled");
    }
  }
}

/**
 * Tied states share one row, which scrolls sideways if it must.
 * @param {Element} piece
 */
function isBeyondItsRow(piece) {
  const row = piece.closest(".row")?.getBoundingClientRect();
  if (!row) return false;
  const { left, right } = piece.getBoundingClientRect();
  return document.dir === "rtl" ? left < row.left - 1 : right > row.right + 1;
}
