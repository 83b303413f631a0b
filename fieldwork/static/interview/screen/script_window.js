// The interviewer's script in a window of its own, which can stay out of a shared screen.
import { h, setLanguage } from "../common/dom.js";
import { gettext, ownLanguage } from "../common/language.js";
import { scriptView } from "./script_view.js";

/**
 * @typedef {object} Prompt
 * @property {string} language
 * @property {string} direction
 * @property {string} title
 * @property {import("./script_view.js").WordedScript} [script]
 * @property {string} note
 */

export const SCRIPT_ADDRESS = "#script";
const CHANNEL = "evenpoint-script";

/** The interview's end of the line. Fires "change" when the window opens or closes. */
export class ScriptWindow extends EventTarget {
  isOpen = false;
  /** @type {BroadcastChannel | undefined} */
  #channel = new BroadcastChannel(CHANNEL);

  /** @param {AbortSignal} leaving */
  constructor(leaving) {
    super();
    this.#channel?.addEventListener("message", ({ data }) => {
      if (data !== "opened" && data !== "closed") return;
      this.isOpen = data === "opened";
      this.dispatchEvent(new Event("change"));
    });
    this.#channel?.postMessage("are you open?");
    leaving.addEventListener("abort", () => {
      this.show(null);
      this.#channel = void this.#channel?.close();
    });
  }

  /** False if the browser blocked it. */
  open() {
    return window.open(SCRIPT_ADDRESS, CHANNEL, "popup,width=480,height=560") !== null;
  }

  /** @param {Prompt | null} prompt */
  show(prompt) {
    this.#channel?.postMessage(prompt);
  }
}

/**
 * The window's end. It outlives reloads, and follows one interview after another.
 * @param {HTMLElement} root
 */
export function followScript(root) {
  const channel = new BroadcastChannel(CHANNEL);
  const own = ownLanguage();
  const inOwnLanguage = { lang: own.code, dir: own.direction };
  const advice = gettext("Share only the interview's window or tab, never the whole screen.");
  /** @type {Prompt} */
  const waiting = { language: own.code, direction: own.direction, title: gettext("Script"), note: "" };
  /** @param {Prompt} prompt */
  const draw = (prompt) => {
    const { language, direction, title, script, note } = prompt;
    setLanguage(language, direction);
    const parts = [
      h("h1", {}, title),
      note && h("p", { class: "notice warning", role: "alert" }, note),
      prompt === waiting && h("p", { class: "reading" }, gettext("No interview is open.")),
      ...(script ? scriptView(script) : []),
      h("p", { class: "hint", ...inOwnLanguage }, advice),
    ];
    root.replaceChildren(h("main", { class: "script-window" }, parts));
  };
  channel.onmessage = ({ data }) => {
    if (data === "are you open?") channel.postMessage("opened");
    else if (typeof data === "object") draw(data ?? waiting);
  };
  document.title = gettext("Script: do not share");
  draw(waiting);
  channel.postMessage("opened");
  addEventListener("pagehide", () => channel.postMessage("closed"));
}
