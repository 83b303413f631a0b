// Takes a respondent through the interview's own screens, and waits for the server at the gate and at the end.

import { h } from "../common/dom.js";
import { dropDrafts } from "../common/drafts.js";
import { asItOpens } from "../log/opening.js";
import { Session } from "../log/session.js";
import { Presenter } from "../screen/presenter.js";
import { respondentsBar } from "../screen/respondents_bar.js";
import { Outbox } from "./outbox.js";

/** @import {Action, Interview, LogEvent, State} from "../types.js" */
/** @import {Ending} from "./outbox.js" */

/** @typedef {{token: string, interview: Interview, log: LogEvent[], ending: Ending | null}} Package */

/**
 * @typedef {object} Page
 * @property {HTMLElement} root
 * @property {{link: string, withdrawal_link: string, panel_id?: string, is_test?: boolean}} survey
 * @property {import("./server.js").Server} server
 * @property {import("./memory.js").Memory} memory
 * @property {import("./pages.js").Pages} pages
 * @property {(error: unknown) => void} onRefusal
 */

export class Answering {
  #page;
  #interview;
  #outbox;
  /** @type {Presenter | undefined} */
  #presenter;
  /** The key of a text that stands above the screen until the next answer. */
  #notice = "";

  /**
   * @param {Page} page
   * @param {Package} given
   */
  constructor(page, { interview, log, ending }) {
    this.#page = page;
    this.#interview = interview;
    const { server, memory, survey } = page;
    /** @type {import("./outbox.js").News} */
    const news = {
      onNewLog: (hasLostItsOwn) => {
        if (hasLostItsOwn) this.#notice = "online_elsewhere";
        this.#goOn({ kind: "screen" });
      },
      onEnding: (given) => this.#end(given),
      onRefusal: (error) => {
        this.#presenter?.close();
        page.onRefusal(error);
      },
    };
    this.#outbox = new Outbox(log, { server, memory, news, sendsAll: Boolean(survey.is_test) });
    if (ending) {
      this.#end(ending);
    } else {
      const hasJustStarted = this.#outbox.log.every(({ elapsed_ms }) => elapsed_ms === 0);
      this.#goOn(hasJustStarted ? undefined : { kind: "resume", ...asItOpens() });
      this.#outbox.send();
    }
  }

  /** @param {State} state */
  #isUpToTheServer({ status, index }) {
    return status !== "in_progress" || this.#interview.plan.steps[index].screen === "gate";
  }

  /** @param {Action} [opening] What to log first. */
  async #goOn(opening) {
    this.#presenter?.close();
    /** @type {Session} */
    const session = new Session(this.#interview, this.#outbox.log, async (events, state) => {
      // A tap may still be queued in a session whose log has just been replaced, or has reached the gate.
      if (events[0].seq !== this.#outbox.log.length + 1 || this.#isUpToTheServer(session.state)) return;
      this.#outbox.add(events);
      if (this.#isUpToTheServer(state)) this.#wait();
      if (state.index !== session.state.index) this.#notice = "";
      if (state.index !== session.state.index || state.status !== "in_progress") this.#outbox.send();
    });
    if (this.#isUpToTheServer(session.state)) return this.#wait();
    if (opening) await session.record([opening]);
    const presenter = new Presenter(this.#page.root, session, { bar: (screen) => this.#bar(screen) });
    const onVisibility = () => {
      presenter.observe([{ kind: document.hidden ? "hide" : "show" }]);
      this.#outbox.send();
    };
    document.addEventListener("visibilitychange", onVisibility, { signal: presenter.closing });
    this.#presenter = presenter;
  }

  /** @param {import("../types.js").Screen<unknown>} screen */
  #bar(screen) {
    const bar = respondentsBar(screen, this.#page.survey.is_test ? undefined : () => this.#howToGoOn());
    if (this.#notice)
      bar.append(h("p", { class: "notice later", role: "status" }, screen.words.text(this.#notice)));
    return bar;
  }

  /** The address bar never has the token, since people pass a survey's address on. */
  #howToGoOn() {
    const { survey, server, pages } = this.#page;
    this.#outbox.send();
    if (server.trouble) return [h("p", {}, pages.text(`online_${server.trouble}`))];
    if (survey.panel_id) return [h("p", {}, pages.text("online_later_panel"))];
    return [
      h("p", {}, pages.text("online_later_link")),
      h("p", { class: "own-link", dir: "ltr" }, `${survey.link}#${server.token}`),
    ];
  }

  #wait() {
    this.#presenter?.close();
    this.#page.pages.waiting();
    this.#page.pages.tellOf(this.#page.server.trouble);
  }

  /** @param {Ending} ending */
  #end(ending) {
    const { memory, pages, survey } = this.#page;
    this.#presenter?.close();
    memory.keep({ log: undefined });
    dropDrafts();
    pages.last(ending, survey.withdrawal_link);
  }
}
