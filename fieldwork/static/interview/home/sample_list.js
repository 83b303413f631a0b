// The interviewer's own codes, and recording an attempt that led to no interview.
import { fingerprint } from "../common/details.js";
import { h } from "../common/dom.js";
import { counted, dayAndTime, showDialog } from "./parts.js";
import { randomName } from "../device/store.js";
/** @import {Contact, Listing, Progress} from "../types.js" */

/** @type {Record<string, string>} */
export const OUTCOMES = {
  no_contact: "No contact",
  refused: "Refused",
  not_eligible: "Not eligible",
  appointment: "Appointment",
};
// In the order of the list: whoever is not among these needs no further visit.
const OPEN = ["appointment", "", "no_contact"];

/** @type {(person: Listing) => boolean} */
export const isOpen = ({ outcome, has_interview }) => !has_interview && OPEN.includes(outcome);

/**
 * The server's list, with what has happened on this device since.
 * @param {Listing[]} list
 * @param {Contact[]} unsent
 * @param {Progress[]} held
 * @returns {Listing[]}
 */
export function upToDate(list, unsent, held) {
  const started = new Set(
    held.filter((one) => one.count && !one.training).map((one) => fingerprint(one.respondent)),
  );
  /** @type {(person: Listing) => number} */
  const place = (person) => (isOpen(person) ? OPEN.indexOf(person.outcome) : OPEN.length);
  return list
    .map((person) => {
      const waiting = unsent.filter(({ code }) => code === person.code);
      const has_interview = person.has_interview || started.has(fingerprint(person.code));
      return { ...person, ...waiting.at(-1), attempts: person.attempts + waiting.length, has_interview };
    })
    .sort((a, b) => place(a) - place(b) || (a.appointment ?? "~").localeCompare(b.appointment ?? "~"));
}

/** @param {Listing} person */
export function standingOf({ outcome, has_interview, attempts, at, appointment }) {
  if (has_interview) return outcome === "complete" ? "Interviewed" : "Interview started";
  if (appointment) return `Appointment on ${dayAndTime(appointment)}`;
  if (!at) return "Not yet approached";
  return `${OUTCOMES[outcome]}, ${dayAndTime(at)}${attempts > 1 ? ` (${counted(attempts, "attempt")})` : ""}`;
}

/**
 * @param {HTMLElement} root
 * @param {string} code
 * @param {(attempt: Omit<Contact, "study">) => void} done
 */
export function askForOutcome(root, code, done) {
  const day = h("input", { type: "datetime-local", min: "2020-01-01T00:00", max: "2099-12-31T23:59" });
  /** @param {string} outcome */
  const record = (outcome) => {
    const appointment = outcome === "appointment" && day.value ? new Date(day.value).toISOString() : null;
    done({ id: randomName(), code, outcome, at: new Date().toISOString(), appointment });
  };
  showDialog(root, ["What happened with ", h("bdi", {}, code), "?"], (answer) => {
    /** @param {string} outcome */
    const button = (outcome) => {
      const choose = answer(() => record(outcome));
      return h(
        "button",
        { onclick: () => (outcome !== "appointment" || day.reportValidity()) && choose() },
        OUTCOMES[outcome],
      );
    };
    return [
      h("p", { class: "actions" }, ["no_contact", "refused", "not_eligible"].map(button)),
      h(
        "p",
        { class: "start" },
        h("label", {}, h("span", {}, "Day and time, if agreed"), day),
        button("appointment"),
      ),
      h("p", { class: "hint" }, "To correct a mistake, record the right outcome. The latest one counts."),
      h("button", { autofocus: true, onclick: answer() }, "Cancel"),
    ];
  });
}
