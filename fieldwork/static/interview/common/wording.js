// A study's wording in one language, with its plurals and numerals.
import { baseOf } from "./language.js";
/** @import {Script} from "../types.js" */

/** @type {Record<string, Record<string, string>>} By pack, the texts that stock from an earlier release lacks. */
const ADDED_TEXT = JSON.parse(document.getElementById("added-text")?.textContent ?? "{}");

export class Wording {
  #numbers;
  #plurals;
  #dimensions;

  /**
   * @param {Script} script
   * @param {string} code
   */
  constructor(script, code) {
    this.code = code in script.languages ? code : Object.keys(script.languages)[0];
    this.language = script.languages[this.code];
    this.texts = { ...ADDED_TEXT[this.language.pack ?? "en"], ...this.language.text };
    this.#dimensions = script.dimensions;
    // The study names its numerals, since browsers disagree on the default for Arabic.
    this.#numbers = new Intl.NumberFormat(this.code, {
      numberingSystem: this.language.numerals,
      useGrouping: false,
    });
    this.#plurals = new Intl.PluralRules(this.code);
  }

  /** @param {number} number */
  number(number) {
    return this.#numbers.format(number);
  }

  /**
   * @param {string} template
   * @param {Record<string, string | number>} values
   */
  #filled(template, values) {
    return template.replace(/\{(\w+)\}/g, (placeholder, name) => {
      const value = values[name] ?? placeholder;
      return typeof value === "number" ? this.number(value) : value;
    });
  }

  /**
   * @param {string} key
   * @param {Record<string, string | number>} values
   */
  text(key, values = {}) {
    return this.#filled(this.texts[key] ?? key, values);
  }

  /**
   * Whether the text is still its pack's, and that pack is in another language.
   * @param {string} key
   */
  isBorrowed(key) {
    const pack = this.language.pack ?? "en";
    return baseOf(this.code) !== pack && this.texts[key] === ADDED_TEXT[pack]?.[key];
  }

  /** @param {number} years Whole or half. */
  years(years) {
    const count = Math.floor(years);
    if (count === 0) return this.text("half_year");
    const forms = this.language.years;
    const whole = this.#filled(forms[this.#plurals.select(count)] ?? forms.other, { count });
    return count === years ? whole : this.text("years_and_half", { years: whole });
  }

  /**
   * An answer to a question, as its screen shows it.
   * @param {string} name
   * @param {string} answer
   */
  answer(name, answer) {
    const dimension = name.startsWith("own_")
      ? this.language.dimensions[name.slice("own_".length)]
      : undefined;
    if (dimension) return dimension.levels[Number(answer) - 1];
    return this.language.questions[name].options[answer] ?? this.number(Number(answer));
  }

  /**
   * A sentence for each dimension, or the one sentence of an example or of "dead".
   * @param {string} state
   */
  describe(state) {
    if (!/^\d+$/.test(state)) return [this.text(state)];
    return this.#dimensions.map(
      (code, place) => this.language.dimensions[code].levels[Number(state[place]) - 1],
    );
  }
}

/**
 * A typed number in Western digits with a decimal point, whatever the keyboard.
 * @param {string} typed
 */
export function plainNumber(typed) {
  const zeros = [0x660, 0x6f0, 0x966, 0x9e6, 0xe50, 0xff10];
  const digits = typed.trim().replace(/\p{Nd}/gu, (digit) => {
    const point = digit.codePointAt(0) ?? 0;
    const zero = zeros.find((start) => point >= start && point < start + 10);
    return zero ? String(point - zero) : digit;
  });
  if (/^-?[1-9]\d{0,2},\d{3}$/.test(digits)) return digits; // 25,000 could be either, so it is asked again
  return digits.replace(/[,٫]/, ".").replace("−", "-");
}
