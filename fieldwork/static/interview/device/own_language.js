// The interviewer's choice of language. It waits on the device until the server, which words their sheets, has it.
import { browsersLanguage, useLanguage } from "../common/language.js";
import { ask, Refused } from "./server.js";
/** @import {Store} from "./store.js" */
/** @import {Account} from "../types.js" */

const UNSENT = "unsent language";

/** @param {Store} store */
export async function useOwnLanguage(store) {
  /** @type {Account | undefined} */
  const account = await store.setting("account");
  useLanguage((await store.setting(UNSENT)) ?? account?.language);
}

/** @type {(store: Store, code: string) => Promise<void>} */
export const chooseLanguage = (store, code) => store.keep(UNSENT, code);

/**
 * Someone who has never chosen, and whose browser is not in English, is taken to want the browser's language.
 * @param {Store} store
 * @param {Account} account As the server has just sent it.
 * @returns {Promise<Account>} With the language that the server now has.
 */
export async function withLanguageSent(store, account) {
  const unasked = account.language === "" && browsersLanguage() !== "en" ? browsersLanguage() : undefined;
  const language = (await store.setting(UNSENT)) ?? unasked;
  if (!language || language === account.language) return account;
  try {
    await ask("language", { language });
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    return account; // the server no longer has that language
  }
  return { ...account, language };
}

/**
 * @param {Store} store
 * @param {Account} account As it has been stored.
 */
export async function forgetSentLanguage(store, account) {
  const unsent = await store.setting(UNSENT);
  if (unsent && unsent === account.language) await store.keep(UNSENT, undefined);
}
