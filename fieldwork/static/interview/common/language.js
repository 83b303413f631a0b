// The interviewer's own language. It is the product's, from Django's catalogues; a study's texts are in `wording.js`.

/**
 * @typedef {object} Catalogue
 * @property {string} name
 * @property {"ltr"|"rtl"} direction
 * @property {boolean} [is_model_translated]
 * @property {number[]} plurals Which form each number below 200 takes. Larger numbers repeat the second hundred.
 * @property {Record<string, string | string[]>} texts By their English.
 */

/** @type {Catalogue} */
const ENGLISH = { name: "English", direction: "ltr", plurals: [], texts: {} };
/** @type {Record<string, Catalogue>} They are all in the page, so that the language can be changed offline. */
const CATALOGUES = {
  en: ENGLISH,
  ...JSON.parse(document.getElementById("own-languages")?.textContent ?? "{}"),
};

let current = { code: "en", isChosen: false };

export const ownLanguages = () => Object.entries(CATALOGUES).map(([code, { name }]) => ({ code, name }));

export const ownLanguage = () => ({ ...current, direction: CATALOGUES[current.code].direction });

export const isModelTranslated = () => Boolean(CATALOGUES[current.code].is_model_translated);

/** @param {string} code */
export const baseOf = (code) => code.toLowerCase().split("-")[0];

export function browsersLanguage() {
  const wanted = navigator.languages.flatMap((code) => [code.toLowerCase(), baseOf(code)]);
  return wanted.find((code) => code in CATALOGUES) ?? "en";
}

/** @param {string} [chosen] Without a choice that this page has, it follows the browser. */
export function useLanguage(chosen = "") {
  const isChosen = chosen in CATALOGUES;
  current = { code: isChosen ? chosen : browsersLanguage(), isChosen };
}

/**
 * A placeholder with no value stays, for `withParts` or a later step to fill.
 * @param {string} template
 * @param {Record<string, string | number>} values
 */
const filled = (template, values) =>
  template.replace(/\{(\w+)\}/g, (placeholder, name) => String(values[name] ?? placeholder));

/**
 * The text must stand in the call itself, where `translate_pages` finds it.
 * @param {string} english
 * @param {Record<string, string | number>} [values]
 */
export function gettext(english, values = {}) {
  const translated = CATALOGUES[current.code].texts[english];
  return filled(typeof translated === "string" ? translated : english, values);
}

/**
 * @param {string} one
 * @param {string} several
 * @param {number} count Fills {count}.
 */
export function ngettext(one, several, count) {
  const { texts, plurals } = CATALOGUES[current.code];
  const forms = texts[one];
  const english = count === 1 ? one : several;
  const form = plurals[count < 100 ? count : 100 + (count % 100)];
  return filled(Array.isArray(forms) ? forms[form] : english, { count });
}

/**
 * A text with elements in place of its placeholders.
 * @param {string} text
 * @param {Record<string, Node>} parts
 */
export function withParts(text, parts) {
  return text.split(/(\{\w+\})/).map((piece) => parts[piece.slice(1, -1)] ?? piece);
}

/** @param {string} moment */
export function dayAndTime(moment) {
  const locale = current.code === "en" ? "en-GB" : current.code;
  /** @type {Intl.DateTimeFormatOptions} */
  const style = { dateStyle: "medium", timeStyle: "short", numberingSystem: "latn", calendar: "gregory" };
  return new Date(moment).toLocaleString(locale, style);
}
