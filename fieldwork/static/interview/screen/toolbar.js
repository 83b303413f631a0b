// The interviewer's tools. The script and reminders stay closed until they are asked for, so that a respondent does
// not read them. There is no clock here, so that nobody works to a QC limit.
import { h } from "../common/dom.js";
import { kindAt } from "../log/machine.js";
import { ownWords } from "./own_words.js";
import { progress } from "./respondents_bar.js";
import { scriptView, wordedScript } from "./script_view.js";
/** @import {ScriptWindow} from "./script_window.js" */
/** @typedef {import("../types.js").Screen<unknown>} Screen */

export class Toolbar {
  #window;
  #scriptIsOpen = false;
  #element = h("header");
  #redraw = () => {};

  /** @param {ScriptWindow} [scriptWindow] */
  constructor(scriptWindow) {
    this.#window = scriptWindow;
    scriptWindow?.addEventListener("change", () => this.#redraw());
  }

  /**
   * @param {Screen} screen
   * @param {boolean} isRunning
   */
  draw(screen, isRunning) {
    const { interview, state, step, button } = screen;
    const words = ownWords(interview.script, screen.words);
    const inOwnWords = { ...screen, words };
    const kind = kindAt(screen);
    const title = (isRunning && kind.title?.(inOwnWords)) || "";
    const script = isRunning ? wordedScript(screen, words, { borrows: false }) : undefined;
    const note = (isRunning && kind.note?.(inOwnWords)) || "";
    const {
      code: language,
      language: { direction },
    } = words;
    this.#window?.show({ language, direction, title: title || words.text("script"), script, note });

    const isHere = !this.#window?.isOpen;
    const panel = h(
      "aside",
      {
        id: "script",
        class: `script of-${step.screen}`,
        tabindex: 0,
        "aria-label": words.text("script"),
        hidden: !(isHere && this.#scriptIsOpen),
      },
      note && h("p", { class: "reminder", role: "note" }, note),
      script && scriptView(script),
    );
    const toggle = button(
      words.text("script"),
      { kind: "click", control: "script" },
      { "aria-controls": "script", "aria-expanded": String(!panel.hidden) },
    );
    // The respondent sees only that the button is lit.
    if (isHere && note) {
      toggle.classList.add("reminds");
      toggle.append(h("span", { class: "mark" }, "!"));
    }
    toggle.addEventListener("click", () => {
      const wantsWindow = !isHere || state.details.interview_mode === "video";
      this.#scriptIsOpen = !(wantsWindow && this.#window?.open()) && panel.hidden;
      panel.hidden = !this.#scriptIsOpen;
      toggle.setAttribute("aria-expanded", String(this.#scriptIsOpen));
    });
    const tools = [
      ...(kind.tools?.(inOwnWords) ?? []),
      toggle,
      button(words.text("pause"), { kind: "pause", control: "pause" }),
    ];
    this.#element = h(
      "header",
      { lang: language, dir: direction },
      progress(inOwnWords),
      h(
        "div",
        { class: "tools" },
        h(
          "p",
          {},
          state.details.training === "1" && h("span", { class: "badge warning" }, words.text("training")),
          " ",
          title,
        ),
        isRunning && h("div", {}, tools),
      ),
      isRunning && panel,
    );
    this.#redraw = () => this.#element.replaceWith(this.draw(screen, isRunning));
    return this.#element;
  }
}
