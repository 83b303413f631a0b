// The interviewer's own codes, and recording an attempt that led to no interview.
import { fingerprint } from "../common/details.js";
import { dayAndTime, gettext, ngettext, withParts } from "../common/language.js";
import { h } from "../common/dom.js";
import { showDialog } from "./parts.js";
import { randomName } from "../device/store.js";
/** @import {Contact, Listing, Progress} from "../types.js" */

/** @returns {Record<string, string>} */
export const outcomeNames = () => ({
  no_contact: gettext("No contact"),
  refused: gettext("Refused"),
  not_eligible: gettext("Not eligible"),
  appointment: gettext("Appointment"),
});
/** @returns {Record<string, string>} By an interview's status. */
const interviewOutcomeNames = () => ({
  refused: gettext("Refused to be interviewed"),
  abandoned: gettext("Interview ended early"),
  in_progress: gettext("Interview unfinished"),
  answered: gettext("Interviewed"),
  complete: gettext("Interviewed"),
  withdrawn: gettext("Withdrew"),
});
const INTERVIEW_OUTCOMES = Object.keys(interviewOutcomeNames());
// After these the person can still be interviewed afresh.
const CAME_TO_NOTHING = ["refused", "abandoned"];
// In the order of the list: whoever is not among these needs no further visit.
const OPEN = ["appointment", "", "no_contact"];

/** @type {(person: Listing) => boolean} */
export const isOpen = ({ outcome }) => OPEN.includes(outcome);

/** @type {(person: Listing) => boolean} */
export const canBePicked = ({ outcome }) =>
  CAME_TO_NOTHING.includes(outcome) || !INTERVIEW_OUTCOMES.includes(outcome);

/**
 * The server's list, with what has happened on this device since, and those who need a visit first.
 * @param {Listing[]} list
 * @param {Contact[]} unsent
 * @param {Progress[]} held
 * @returns {Listing[]}
 */
export function upToDate(list, unsent, held) {
  const interviews = held
    .filter(({ count, training, status }) => count && !training && INTERVIEW_OUTCOMES.includes(status))
    .map((interview) => ({ ...interview, key: fingerprint(interview.respondent) }));
  /** @type {(person: Listing) => number} */
  const place = (person) => (isOpen(person) ? OPEN.indexOf(person.outcome) : OPEN.length);
  return list
    .map((person) => {
      const key = fingerprint(person.code);
      const attempts = unsent.filter(({ code }) => code === person.code);
      return withNews(
        person,
        attempts,
        interviews.filter((interview) => interview.key === key),
      );
    })
    .sort((a, b) => place(a) - place(b) || byAppointment(a, b));
}

/**
 * The earliest first, and one with no day after those that have one.
 * @param {Listing} a
 * @param {Listing} b
 */
function byAppointment(a, b) {
  if (a.appointment && b.appointment) return Date.parse(a.appointment) - Date.parse(b.appointment);
  return Number(!a.appointment) - Number(!b.appointment);
}

/**
 * As on the server, the latest counts, unless an interview is unfinished or complete.
 * @param {Listing} person
 * @param {Contact[]} attempts
 * @param {Progress[]} interviews
 * @returns {Listing}
 */
function withNews(person, attempts, interviews) {
  const news = [
    ...attempts.map(({ outcome, at, appointment }) => ({ outcome, at, appointment })),
    ...interviews.map(({ status, started_utc }) => ({ outcome: status, at: started_utc, appointment: null })),
  ].sort((a, b) => a.at.localeCompare(b.at));
  let now = { ...person, attempts: person.attempts + attempts.length };
  for (const item of news) {
    // The server may still have as unfinished an interview that has ended here.
    const endsIt =
      now.outcome === "in_progress" && INTERVIEW_OUTCOMES.includes(item.outcome) && interviews.length > 0;
    if (canBePicked(now) || endsIt) now = { ...now, ...item };
  }
  return { ...now, has_interview: person.has_interview || interviews.length > 0 };
}

/** @param {Listing} person */
export function standingOf({ outcome, has_interview, attempts, at, appointment }) {
  if (has_interview && INTERVIEW_OUTCOMES.includes(outcome)) return interviewOutcomeNames()[outcome];
  if (appointment) return gettext("Appointment on {time}", { time: dayAndTime(appointment) });
  if (outcome === "appointment") return gettext("Appointment, with no day agreed yet");
  if (!at) return gettext("Not yet approached");
  const latest = `${outcomeNames()[outcome]}, ${dayAndTime(at)}`;
  return attempts > 1 ? `${latest} (${ngettext("{count} attempt", "{count} attempts", attempts)})` : latest;
}

/** On this device's calendar, as a date input writes it. */
function today() {
  const now = new Date();
  const parts = [now.getFullYear(), now.getMonth() + 1, now.getDate()];
  return parts.map((part) => String(part).padStart(2, "0")).join("-");
}

/**
 * @param {HTMLElement} root
 * @param {string} code
 * @param {(attempt: Omit<Contact, "study">) => void} done
 */
export function askForOutcome(root, code, done) {
  const day = h("input", { type: "datetime-local", min: `${today()}T00:00`, max: "2099-12-31T23:59" });
  /** @param {string} outcome */
  const record = (outcome) => {
    const appointment = outcome === "appointment" && day.value ? new Date(day.value).toISOString() : null;
    done({ id: randomName(), code, outcome, at: new Date().toISOString(), appointment });
  };
  showDialog(
    root,
    withParts(gettext("What happened with {code}?"), { code: h("bdi", {}, code) }),
    (answer) => {
      /** @param {string} outcome */
      const button = (outcome) => {
        const choose = answer(() => record(outcome));
        /** @param {Event} click */
        const onclick = (click) => (outcome !== "appointment" || day.reportValidity()) && choose(click);
        return h("button", { onclick }, outcomeNames()[outcome]);
      };
      return [
        h("p", { class: "actions" }, ["no_contact", "refused", "not_eligible"].map(button)),
        h(
          "p",
          { class: "start" },
          h("label", {}, h("span", {}, gettext("Day and time, if agreed")), day),
          button("appointment"),
        ),
        h(
          "p",
          { class: "hint" },
          gettext("To correct a mistake, record the right outcome. The latest one counts."),
        ),
        h("button", { autofocus: true, onclick: answer() }, gettext("Cancel")),
      ];
    },
  );
}
