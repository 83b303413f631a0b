// The interviewer's script in a window of its own, which can stay out of a shared screen.
import { h, setLanguage } from "../common/dom.js";

/** @typedef {{language: string, direction: string, title: string, script: string, note: string}} Prompt */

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
  const advice = "Share only the interview's window or tab, never the whole screen.";
  const waiting = {
    language: "en",
    direction: "ltr",
    title: "Script",
    script: "No interview is open.",
    note: "",
  };
  /** @param {Prompt} prompt */
  const draw = ({ language, direction, title, script, note }) => {
    setLanguage(language, direction);
    const parts = [
      h("h1", {}, title),
      note && h("p", { class: "notice warning", role: "alert" }, note),
      h("p", { class: "reading" }, script),
      h("p", { class: "hint", lang: "en", dir: "ltr" }, advice),
    ];
    root.replaceChildren(h("main", { class: "script-window" }, parts));
  };
  channel.onmessage = ({ data }) => {
    if (data === "are you open?") channel.postMessage("opened");
    else if (typeof data === "object") draw(data ?? waiting);
  };
  document.title = "Script: do not share";
  draw(waiting);
  channel.postMessage("opened");
  addEventListener("pagehide", () => channel.postMessage("closed"));
}
