// The notices that stop an interview.
import { h, showNotice } from "../common/dom.js";
import { gettext } from "../common/language.js";
import { Diverged, WrittenElsewhere } from "../device/store.js";

const homeLink = () => location.hash && h("a", { href: "#", class: "button" }, gettext("My interviews"));

/**
 * @param {HTMLElement} root
 * @param {() => void} takeOver
 */
export function showOpenElsewhere(root, takeOver) {
  showNotice(
    root,
    gettext("This interview is open in another tab"),
    gettext("Go on with it there, or move it to this tab. Nothing is lost either way."),
    h("button", { class: "primary", onclick: takeOver }, gettext("Go on here")),
    homeLink(),
  );
}

/** @param {HTMLElement} root */
export function showOvertaken(root) {
  showNotice(
    root,
    gettext("This interview is no longer on this device"),
    gettext(
      "It has gone on elsewhere. To bring it back, find it under My interviews and press Continue here.",
    ),
    homeLink(),
  );
}

/**
 * @param {HTMLElement} root
 * @param {unknown} error
 */
export function showFailure(root, error) {
  const again = h("button", { class: "primary", onclick: () => location.reload() }, gettext("Try again"));
  const home = homeLink();
  if (error instanceof WrittenElsewhere) {
    const explanation = gettext(
      "Go on with it there, or press Try again to pick it up here. Nothing has been lost.",
    );
    showNotice(root, gettext("This interview went on in another tab"), explanation, again, home);
  } else if (error instanceof Diverged) {
    const explanation = gettext(
      "The server holds a different version, most likely from another device. What was clicked here is kept " +
        "for your manager. To go on from the server's version, find it under My interviews.",
    );
    showNotice(root, gettext("This copy of the interview cannot go on"), explanation, home);
  } else {
    const explanation = gettext(
      "The browser's storage is full or blocked, so the interview has stopped before anything could be lost. " +
        "Every answer that was accepted is safe. Free some space on the device, or allow this site to store " +
        "data, then try again. Do not clear the browser's data.",
    );
    showNotice(root, gettext("This device cannot save answers"), explanation, again, home);
  }
}
