// The respondent's screens that belong to no task: the first, a wait, a refusal and the last.

import { h, setLanguage } from "../common/dom.js";
import { baseOf } from "../common/language.js";
import { heading } from "../kinds/parts.js";

/** @import {Child} from "../common/dom.js" */
/** @import {Ending} from "./outbox.js" */

/**
 * @typedef {object} PageLanguage
 * @property {string} name
 * @property {string} direction
 * @property {Record<string, string>} text
 * @property {{is_heading: boolean, text: string}[]} sheet The information sheet, if it is ready.
 */

export class Pages {
  code;
  #root;
  #languages;
  /** @type {Record<string, string>} Those of the respondent's arm, once they have one. */
  ownTexts = {};

  /**
   * @param {HTMLElement} root
   * @param {Record<string, PageLanguage>} languages
   * @param {string[]} wanted The codes to try, in order.
   */
  constructor(root, languages, wanted) {
    this.#root = root;
    this.#languages = languages;
    const codes = Object.keys(languages);
    const fitting = wanted.flatMap((code) => [
      codes.find((one) => one.toLowerCase() === code.toLowerCase()),
      codes.find((one) => baseOf(one) === baseOf(code)),
    ]);
    this.code = fitting.find(Boolean) ?? codes[0];
  }

  /** @param {string} key */
  text(key) {
    return this.ownTexts[key] ?? this.#languages[this.code].text[key];
  }

  /**
   * @param {string} name
   * @param {string} title The key of its text.
   * @param {...(Child | Child[])} content
   */
  #show(name, title, ...content) {
    // An interview under way may be in a language that the study has since removed.
    if (this.code in this.#languages) setLanguage(this.code, this.#languages[this.code].direction);
    document.title = this.text("online_title");
    const first = heading(this.text(title));
    const main = h("main", { class: "message online" }, first, ...content);
    this.#root.replaceChildren(h("div", { class: "interview", "data-page": name }, main));
    scrollTo(0, 0);
    first.focus({ preventScroll: true });
  }

  /** @param {string} key */
  #reading(key) {
    return h("p", { class: "reading" }, this.text(key));
  }

  /**
   * @param {() => void} start
   * @param {string} [notice] The key of its text.
   */
  first(start, notice) {
    const { sheet } = this.#languages[this.code];
    const lines = sheet.map((line) => h(line.is_heading ? "h2" : "p", {}, line.text));
    const button = { type: "button", class: "primary", "data-control": "start", onclick: start };
    this.#show(
      "first",
      "online_title",
      notice && h("p", { class: "notice warning" }, this.text(notice)),
      this.#reading("online_intro"),
      this.#languageButtons(() => this.first(start, notice)),
      h("div", { class: "navigation" }, h("button", button, this.text("online_start"))),
      lines.length > 0 &&
        h("details", { class: "rarely" }, h("summary", {}, this.text("online_about")), lines),
    );
  }

  /** @param {() => void} showAgain */
  #languageButtons(showAgain) {
    const buttons = Object.entries(this.#languages).map(([code, { name }]) => {
      const onclick = () => {
        this.code = code;
        showAgain();
      };
      return h(
        "button",
        { type: "button", lang: code, "aria-pressed": String(code === this.code), onclick },
        name,
      );
    });
    return buttons.length > 1 && h("div", { class: "actions languages" }, buttons);
  }

  waiting() {
    this.#show("waiting", "online_wait", h("p", { class: "reading", id: "trouble", role: "status" }));
  }

  /** @param {string} trouble It is told only to someone who is waiting. */
  tellOf(trouble) {
    document.getElementById("trouble")?.replaceChildren(trouble && this.text(`online_${trouble}`));
  }

  /** @param {string} reason The server's code for it. */
  refusal(reason) {
    this.#show("refusal", "online_title", this.#reading(`online_${reason}`));
  }

  /**
   * @param {Ending} ending
   * @param {string} withdrawalLink
   */
  last({ status, link, code }, withdrawalLink) {
    const toWithdraw = { href: `${withdrawalLink}?lang=${this.code}`, target: "_blank", dir: "ltr" };
    const back = { href: link, class: "button primary", rel: "noreferrer", "data-control": "return" };
    this.#show(
      "last",
      "thanks_title",
      this.#reading(status === "complete" ? "thanks_body" : `online_${status}`),
      code &&
        h(
          "div",
          { class: "withdrawal" },
          h("p", {}, this.text("online_code")),
          h("p", { class: "code", dir: "ltr" }, code),
          h("p", {}, h("a", toWithdraw, withdrawalLink)),
        ),
      h("p", {}, this.text(link ? "online_return_needed" : "online_may_close")),
      link && h("div", { class: "navigation" }, h("a", back, this.text("online_return"))),
    );
  }
}
