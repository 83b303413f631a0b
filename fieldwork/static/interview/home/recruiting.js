// A study's part of the home page that says whom to interview: the quotas, and the interviewer's list.
import { fingerprint } from "../common/details.js";
import { gettext, ngettext, withParts } from "../common/language.js";
import { h, refresh } from "../common/dom.js";
import { quotaCells, quotaDoubts, quotaSummary, traitFields } from "./quotas.js";
import { askForOutcome, canBePicked, isOpen, outcomeNames, standingOf, upToDate } from "./sample_list.js";
/** @import {Contact, Details, Listing, Progress, Recruiting} from "../types.js" */

const LISTED_AT_ONCE = 5;
/** @type {Recruiting} */
const NOTHING = { at: "", traits: [], quotas: [], list: [] };

export class RecruitingPart {
  /** Goes into the form that starts an interview. */
  traits = h("div", { class: "traits", oninput: () => this.#bindBoxes() });
  #known = NOTHING;
  #listed = LISTED_AT_ONCE;
  /** @type {string[]} The codes as they are listed. They keep their order until the next search or visit. */
  #order = [];
  /** The code in the form, and whether the quota boxes have been filled in for it. */
  #inForm = { code: "", ownsTheBoxes: false };
  #summary = h("summary");
  #cells = h("ul", { class: "quotas" });
  #quotas = h("details", { class: "part", hidden: true }, this.#summary, this.#cells);
  #title = h("h3");
  #search = h("input", {
    type: "search",
    "aria-label": gettext("Search my list"),
    placeholder: gettext("Search"),
    oninput: () => {
      this.#order = [];
      this.#drawList();
    },
  });
  #recorded = h("p", { class: "unseen", role: "status" });
  #rows = h("div");
  #list = h(
    "div",
    { class: "part", hidden: true },
    h("div", { class: "list-title" }, this.#title, this.#search),
    this.#rows,
    this.#recorded,
  );
  parts = [this.#quotas, this.#list];
  #home;

  /**
   * @param {object} home
   * @param {HTMLElement} home.root
   * @param {(code: string) => void} home.pick
   * @param {(attempt: Omit<Contact, "study">) => Promise<void>} home.record
   */
  constructor(home) {
    this.#home = home;
  }

  /**
   * @param {Recruiting | undefined} known
   * @param {Contact[]} unsent
   * @param {Progress[]} held
   */
  update(known = NOTHING, unsent, held) {
    this.#known = { ...known, list: upToDate(known.list, unsent, held) };
    this.#quotas.hidden = !known.quotas.length;
    this.#list.hidden = !known.list.length;
    if (known.quotas.length) refresh(this.#summary, quotaSummary(known));
    refresh(this.#cells, quotaCells(known));
    refresh(this.traits, traitFields(known));
    this.#drawList();
  }

  /** @param {string} code */
  #find(code) {
    const wanted = fingerprint(code);
    return this.#known.list.find((person) => fingerprint(person.code) === wanted);
  }

  get #selects() {
    return [...this.traits.querySelectorAll("select")];
  }

  /** Boxes that were filled in before any code was typed are for the person whose code is still to come. */
  #bindBoxes() {
    this.#inForm.ownsTheBoxes = this.#inForm.code !== "";
  }

  /**
   * Another code is another person, so the quota boxes get what the list says of them, or else are emptied.
   * @param {string} code
   */
  follow(code) {
    if (fingerprint(code) === fingerprint(this.#inForm.code)) return;
    const traits = this.#find(code)?.traits;
    if (traits || this.#inForm.ownsTheBoxes) {
      for (const select of this.#selects) select.value = traits?.[select.dataset.trait ?? ""] ?? "";
    }
    this.#inForm = { code, ownsTheBoxes: traits !== undefined };
  }

  /**
   * Then the list shows why the code has been used, and `doubts` says so.
   * @param {string} code
   */
  startsAfresh(code) {
    const person = this.#find(code);
    return person !== undefined && person.has_interview && canBePicked(person);
  }

  /** @param {Details} details */
  doubts({ respondent }) {
    this.#inForm = { code: respondent, ownsTheBoxes: true };
    const person = this.#find(respondent);
    const chosen = this.#selects
      .filter(({ value }) => value)
      .map(({ dataset, value }) => [dataset.trait, value]);
    const doubts = [];
    if (this.startsAfresh(respondent))
      doubts.push(
        gettext(
          "An earlier interview with this person was refused or ended early. This starts a new one from the beginning.",
        ),
      );
    if (!person && this.#known.list.length) doubts.push(gettext("This code is not on your list."));
    if (person?.outcome === "not_eligible") doubts.push(gettext("This person was recorded as not eligible."));
    return [...doubts, ...quotaDoubts(this.#known, { ...person?.traits, ...Object.fromEntries(chosen) })];
  }

  /**
   * The row shows the outcome, and a screen reader is told too.
   * @param {Omit<Contact, "study">} attempt
   */
  async #record(attempt) {
    await this.#home.record(attempt);
    const outcome = outcomeNames()[attempt.outcome].toLowerCase();
    const recorded = gettext("Recorded for {code}: {outcome}.", { outcome });
    this.#recorded.replaceChildren(...withParts(recorded, { code: h("bdi", {}, attempt.code) }));
  }

  /** @param {Listing} person */
  #row(person) {
    const { root, pick } = this.#home;
    const { code, strata } = person;
    return h(
      "li",
      {},
      h(
        "p",
        {},
        h("strong", {}, h("bdi", {}, code)),
        " ",
        h("bdi", {}, strata.join(" · ")),
        h("small", {}, standingOf(person)),
      ),
      canBePicked(person) &&
        h(
          "div",
          { class: "actions" },
          h(
            "button",
            { "aria-label": gettext("Pick {code}", { code }), onclick: () => pick(code) },
            gettext("Pick"),
          ),
          h(
            "button",
            {
              "aria-label": gettext("Record an attempt for {code}", { code }),
              onclick: () => askForOutcome(root, code, (made) => this.#record(made)),
            },
            gettext("Record an attempt"),
          ),
        ),
    );
  }

  /** Someone whose outcome has just been recorded stays in place, so that no row moves under a finger. */
  #inOrder() {
    const people = new Map(this.#known.list.map((person) => [person.code, person]));
    this.#order = [...new Set([...this.#order, ...people.keys()])];
    return this.#order.flatMap((code) => people.get(code) ?? []);
  }

  /** Those attempts are not in the list, and would otherwise seem to have been lost. */
  #heldNotice() {
    const count = this.#known.held_attempts;
    if (!count) return undefined;
    const waiting = ngettext(
      "{count} attempt of yours waits for your manager to count it.",
      "{count} attempts of yours wait for your manager to count them.",
      count,
    );
    return h("p", { class: "hint" }, waiting, " ", gettext("Check this device's date."));
  }

  #drawList() {
    const list = this.#inOrder();
    const wanted = this.#search.value.trim().toLowerCase();
    const found = list.filter((person) =>
      [person.code, ...person.strata, standingOf(person)].join(" ").toLowerCase().includes(wanted),
    );
    const more = () => {
      this.#listed *= 3;
      this.#drawList();
    };
    refresh(
      this.#title,
      gettext("My list: {open} of {all} still open", { open: list.filter(isOpen).length, all: list.length }),
    );
    refresh(
      this.#rows,
      h(
        "ul",
        { class: "codes" },
        found.slice(0, this.#listed).map((person) => this.#row(person)),
      ),
      !found.length && h("p", {}, gettext("No code fits.")),
      found.length > this.#listed &&
        h(
          "button",
          { onclick: more },
          gettext("Show more ({count} hidden)", { count: found.length - this.#listed }),
        ),
      this.#heldNotice(),
    );
  }
}
