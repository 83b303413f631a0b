// What the parts of the home page share.
import { h } from "../common/dom.js";
import { NEW_VIEW_MS } from "../common/taps.js";
/** @import {Child} from "../common/dom.js" */

const when = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

/** @param {string} moment */
export const dayAndTime = (moment) => when.format(new Date(moment));

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/**
 * @param {HTMLElement} root
 * @param {Child[]} title
 * @param {(answer: (then?: () => void) => () => void) => Child[]} content `answer` makes a button's handler, which
 *   closes the dialog. The second half of a double tap presses none.
 */
export function showDialog(root, title, content) {
  const shownAt = performance.now();
  /** @param {() => void} [then] */
  const answer = (then) => () => {
    if (performance.now() - shownAt < NEW_VIEW_MS) return;
    dialog.close();
    then?.();
  };
  const dialog = h(
    "dialog",
    { class: "panel", "aria-labelledby": "dialog-title", onclose: () => dialog.remove() },
    h("h2", { id: "dialog-title" }, title),
    content(answer),
  );
  root.querySelector("main")?.append(dialog);
  dialog.showModal();
}
