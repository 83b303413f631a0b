// What is being typed, kept through a reload. It goes with the tab, and is never part of the record.
const PREFIX = "typed ";

/**
 * A draft is a convenience, so blocked or full storage is passed over.
 * @template T
 * @param {(storage: Storage) => T} use
 */
export function quietly(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

/** @type {(name: string, text: string) => void} */
export const keepDraft = (name, text) => void quietly((storage) => storage.setItem(PREFIX + name, text));

/**
 * Fills the input with its draft, and says whether there was one.
 * @param {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} input
 * @param {string} name
 */
export function withDraft(input, name) {
  const property = input.type === "checkbox" ? "checked" : "value";
  const draft = quietly((storage) => storage.getItem(PREFIX + name));
  if (draft !== null) Reflect.set(input, property, property === "checked" ? draft === "true" : draft);
  input.addEventListener("input", () => keepDraft(name, String(Reflect.get(input, property))));
  return draft !== null;
}

/** @param {string} [beginning] Of their names. */
export function dropDrafts(beginning = "") {
  quietly((storage) => {
    for (const key of Object.keys(storage)) if (key.startsWith(PREFIX + beginning)) storage.removeItem(key);
  });
}
