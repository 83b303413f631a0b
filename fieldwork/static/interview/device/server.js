// Requests to the server, and who is signed in on this device.
import { gettext } from "../common/language.js";
import { patientFetch } from "./patient_fetch.js";
export class Unreachable extends Error {}
export class SignedOut extends Error {}
export class Refused extends Error {}

/** @param {string} name */
export function cookie(name) {
  return document.cookie.match(new RegExp(`(?:^|; )${name}=([^;]*)`))?.[1] ?? "";
}

/** Outlives the login. It changes only when someone signs in or out. */
export const deviceAccount = () => cookie("evenpoint_account");

/**
 * GET, or POST where there is a body. Only the server's own JSON counts as an answer:
 * a hotel's Wi-Fi login page also says 200.
 * @param {string} path
 * @param {unknown} [body]
 */
export async function ask(path, body) {
  const headers = { "Content-Type": "application/json", "X-CSRFToken": cookie("csrftoken") };
  const sending = body === undefined ? {} : { method: "POST", headers, body: JSON.stringify(body) };
  const { response, answer } = await patientFetch(`/api/${path}`, sending).catch(() => {
    throw new Unreachable(gettext("The server cannot be reached."));
  });
  if (response.status === 401) throw new SignedOut(gettext("Your login has expired. Sign in again."));
  if (response.status >= 500) throw new Unreachable(answer.error ?? gettext("The server cannot be reached."));
  if (!response.ok && response.status !== 409)
    throw new Refused(answer.error ?? gettext("The server refused the request."));
  return answer;
}
