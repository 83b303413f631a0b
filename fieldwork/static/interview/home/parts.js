// What the parts of the home page share.
import { h } from "../common/dom.js";
import { NEW_VIEW_MS, timeOf } from "../common/taps.js";
/** @import {Child} from "../common/dom.js" */

/**
 * @param {HTMLElement} root
 * @param {Child[]} title
 * @param {(answer: (then?: () => void) => (click: Event) => void) => Child[]} content `answer` makes a button's handler, which
 *   closes the dialog. The second half of a double tap presses none.
 */
export function showDialog(root, title, content) {
  const shownAt = performance.now();
  /** @type {(then?: () => void) => (click: Event) => void} */
  const answer = (then) => (click) => {
    if (timeOf(click) - shownAt < NEW_VIEW_MS) return;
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

/**
 * Asks before doing something that is hard to take back. The first button, which does nothing, is the default.
 * @param {HTMLElement} root
 * @param {object} question
 * @param {Child[]} question.title
 * @param {Child[]} question.paragraphs
 * @param {string} question.no
 * @param {string} question.yes
 * @param {() => void} ifYes
 */
export function askFirst(root, { title, paragraphs, no, yes }, ifYes) {
  showDialog(root, title, (answer) => [
    ...paragraphs.map((paragraph) => h("p", {}, paragraph)),
    h(
      "div",
      { class: "actions" },
      h("button", { class: "primary", autofocus: true, onclick: answer() }, no),
      h("button", { onclick: answer(ifYes) }, yes),
    ),
  ]);
}
