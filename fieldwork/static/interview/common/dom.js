// Making and updating elements, and the page's language.
import { ownLanguage } from "./language.js";
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => void)>} Attributes */
/** @typedef {Node | string | false | null | undefined} Child */

/**
 * Make an element. Strings become text nodes, so no wording is ever read as markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...(Child | Child[])} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (name.startsWith("--")) element.style.setProperty(name, String(value));
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, String(value));
  }
  element.append(...present(children));
  return element;
}

/** @param {(Child | Child[])[]} children */
export function present(children) {
  return /** @type {(Node | string)[]} */ (children.flat().filter(Boolean));
}

/**
 * Stops the input's form while it holds too much. With `maxlength`, pasted text would be cut without a word.
 * @param {HTMLInputElement} input
 * @param {number} most
 * @param {string} message With {max} in it.
 */
export function limitLength(input, most, message) {
  const check = () =>
    input.setCustomValidity(input.value.length > most ? message.replace("{max}", String(most)) : "");
  input.addEventListener("input", check);
  check();
}

/**
 * @param {string} code
 * @param {string} direction
 */
export function setLanguage(code, direction) {
  document.documentElement.lang = code;
  document.documentElement.dir = direction;
}

/** For a page that is the interviewer's alone. */
export function setOwnLanguage() {
  const { code, direction } = ownLanguage();
  setLanguage(code, direction);
}

/**
 * Replace the page with a message for the interviewer.
 * @param {HTMLElement} root
 * @param {string} title
 * @param {string} explanation
 * @param {...Child} actions
 */
export function showNotice(root, title, explanation, ...actions) {
  setOwnLanguage();
  const heading = h("h1", { tabindex: -1 }, title);
  const body = h("div", { role: "alert" }, heading, h("p", {}, explanation));
  root.replaceChildren(
    h("main", { class: "narrow notice-page" }, body, h("div", { class: "actions" }, actions)),
  );
  heading.focus();
}

/**
 * Redraws a part only when it has changed, so that a sync never takes the focus or a tap away.
 * @param {HTMLElement} part
 * @param {...(Child | Child[])} children
 */
export function refresh(part, ...children) {
  const fresh = part.cloneNode();
  present(children).forEach((child) => fresh.appendChild(child instanceof Node ? child : new Text(child)));
  if (!fresh.isEqualNode(part)) part.replaceChildren(...fresh.childNodes);
}
