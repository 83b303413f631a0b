// The form for an interview's details, which starts an interview and corrects one.
import { h, limitLength } from "./dom.js";
import { gettext } from "./language.js";
import { dropDrafts, withDraft } from "./drafts.js";
/** @import {Store} from "../device/store.js" */
/** @import {Account, Details} from "../types.js" */

const LONGEST_CODE = 100;

/**
 * CRC-32, as in `protocol/details.py`.
 * @param {string} code
 */
export function fingerprint(code) {
  let sum = ~0;
  for (const byte of new TextEncoder().encode(code.normalize("NFKC").trim().toLowerCase())) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? 0xedb88320 : 0);
  }
  return ~sum >>> 0;
}

/**
 * By anyone in the team as of the last connection, or on this device since.
 * @param {Store} store
 * @param {string} study
 * @param {string} code
 */
export async function wasUsed(store, study, code) {
  /** @type {Account | undefined} */
  const account = await store.setting("account");
  const here = (await store.list()).filter((one) => one.study === study && one.count && !one.training);
  const used = [
    ...(account?.used_codes?.[study] ?? []),
    ...here.map(({ respondent }) => fingerprint(respondent)),
  ];
  return used.includes(fingerprint(code));
}

/**
 * @param {object} form
 * @param {string} form.name Of its drafts.
 * @param {Record<string, string>} form.texts
 * @param {[string, string][]} form.languages Codes and names.
 * @param {Details} form.given
 * @param {HTMLElement} form.submit
 * @param {(code: string) => Promise<boolean>} form.wasUsed
 * @param {(details: Details) => void} form.done
 * @param {import("../home/recruiting.js").RecruitingPart} [form.recruiting] For an interview that is about to start.
 */
export function detailsForm({ name, texts, languages, given, submit, wasUsed, done, recruiting }) {
  /** @type {(name: string, options: string[][]) => HTMLSelectElement} */
  const select = (name, options) =>
    h(
      "select",
      { name },
      options.map(([value, label]) => h("option", { value, lang: name === "language" && value }, label)),
    );
  const respondent = h("input", {
    name: "respondent",
    required: true,
    pattern: ".*\\S.*",
    autocomplete: "off",
  });
  const language = select("language", languages);
  const mode = select(
    "interview_mode",
    ["in_person", "video"].map((value) => [value, texts[`mode_${value}`]]),
  );
  const training = h("input", { type: "checkbox", name: "training" });
  /** A list cannot show a value that is not among its options, such as no mode at all. */
  const chooseSomething = () => {
    for (const list of [language, mode]) list.selectedIndex = Math.max(0, list.selectedIndex);
  };
  const showGiven = () => {
    respondent.value = given.respondent;
    language.value = given.language;
    mode.value = given.interview_mode;
    training.checked = given.training === "1";
    chooseSomething();
  };
  /** @returns {Details} */
  const read = () => ({
    respondent: respondent.value.trim(),
    language: language.value,
    interview_mode: mode.value,
    training: training.checked ? "1" : "0",
  });
  showGiven();
  const unedited = JSON.stringify(read());
  const isEdited = () => JSON.stringify(read()) !== unedited;
  const discard = () => {
    showGiven();
    respondent.dispatchEvent(new Event("input", { bubbles: true }));
    dropDrafts(name);
  };
  for (const input of [respondent, language, mode, training]) withDraft(input, `${name} ${input.name}`);
  chooseSomething();
  limitLength(respondent, LONGEST_CODE, texts.too_long);

  const insist = h("button", { type: "button", "data-control": "insist", onclick: () => done(read()) });
  const warning = h("div", { class: "notice warning", role: "alert", hidden: true });
  /** @param {SubmitEvent} event */
  const onsubmit = async (event) => {
    event.preventDefault();
    const details = read();
    const isKnown =
      given.training === "0" && fingerprint(details.respondent) === fingerprint(given.respondent);
    const isUsed = !isKnown && (await wasUsed(details.respondent));
    const isExplained = recruiting?.startsAfresh(details.respondent);
    const others = recruiting?.doubts(details) ?? [];
    const doubts = isUsed && !isExplained ? [texts.code_used, ...others] : others;
    insist.textContent = others.length ? gettext("Start anyway") : texts.code_is_right;
    warning.replaceChildren(...doubts.map((doubt) => h("p", {}, doubt)), insist);
    warning.hidden = training.checked || !doubts.length;
    if (warning.hidden) done(details);
    else warning.scrollIntoView({ block: "nearest" });
  };
  const element = h(
    "form",
    { onsubmit, oninput: () => (warning.hidden = true), class: "start" },
    h("label", {}, h("span", {}, texts.respondent_code, " ", h("small", {}, texts.never_a_name)), respondent),
    recruiting?.traits,
    h("label", {}, h("span", {}, texts.language), language),
    h("label", {}, h("span", {}, texts.mode), mode),
    h("label", { class: "check" }, training, texts.training),
    submit,
    warning,
  );
  recruiting?.follow(respondent.value);
  respondent.addEventListener("input", () => recruiting?.follow(respondent.value));
  /** @param {string} code */
  const pick = (code) => {
    respondent.value = code;
    respondent.dispatchEvent(new Event("input", { bubbles: true }));
    element.scrollIntoView({ block: "center" });
    submit.focus({ preventScroll: true });
  };
  return { element, pick, isEdited, discard };
}
