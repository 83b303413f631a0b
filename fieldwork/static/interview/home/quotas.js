// Which quotas are open, and whether the next respondent would fall in one that is full.
import { h } from "../common/dom.js";
import { dayAndTime, gettext } from "../common/language.js";
/** @import {Quota, Recruiting} from "../types.js" */

/** @type {(quota: Quota) => boolean} */
const isFull = ({ done, target }) => done >= target;

/** @param {Recruiting} recruiting */
export function quotaSummary({ quotas, at }) {
  const full = quotas.filter(isFull).length;
  return [
    h("strong", {}, gettext("Quotas: {open} open, {full} full", { open: quotas.length - full, full })),
    " ",
    gettext("as of {time}", { time: dayAndTime(at) }),
  ];
}

/** @param {Recruiting} recruiting */
export function quotaCells({ quotas }) {
  return quotas.map((quota) =>
    h(
      "li",
      {},
      h("bdi", {}, quota.name),
      isFull(quota)
        ? h("span", { class: "badge bad" }, gettext("Full"))
        : h("span", { class: "badge good" }, gettext("{count} to go", { count: quota.target - quota.done })),
    ),
  );
}

/**
 * Only what a full quota depends on is asked, and it is not recorded.
 * @param {Recruiting} recruiting
 */
export function traitFields({ traits, quotas }) {
  return traits
    .filter(({ name }) => quotas.some((quota) => isFull(quota) && name in quota.when))
    .map(({ name, label, options }) => {
      const choices = [["", ""], ...options].map(([value, text]) => h("option", { value }, text));
      return h("label", {}, h("span", {}, label), h("select", { "data-trait": name }, choices));
    });
}

/**
 * @param {Recruiting} recruiting
 * @param {Record<string, string>} person By trait. Empty where it is not known.
 */
export function quotaDoubts({ quotas }, person) {
  const possible = quotas.filter(
    (quota) =>
      isFull(quota) &&
      Object.entries(quota.when).every(([name, fitting]) => !person[name] || fitting.includes(person[name])),
  );
  const certain = possible.filter(({ when }) => Object.keys(when).every((name) => person[name]));
  if (certain.length) return certain.map(({ name }) => gettext("This quota is full: {name}.", { name }));
  return possible.length
    ? [gettext("Some quotas are full. Fill in the boxes above to check this respondent.")]
    : [];
}
