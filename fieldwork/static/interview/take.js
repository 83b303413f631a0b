// An online respondent's page. Opening it starts nothing: that takes a press on Start.

import { dropDoubleTaps } from "./common/taps.js";
import { wallClock } from "./log/clock.js";
import { Answering } from "./online/answering.js";
import { Memory } from "./online/memory.js";
import { Pages } from "./online/pages.js";
import { Server, TurnedAway } from "./online/server.js";

const TOKEN = /^[0-9a-f]{32}$/;
const WIDEST_PHONE_PX = 600;

const survey = JSON.parse(document.getElementById("survey")?.textContent ?? "");
const root = /** @type {HTMLElement} */ (document.getElementById("app"));
const server = new Server(survey.study);
const memory = new Memory(survey.is_test ? undefined : `${survey.study} ${survey.panel_id ?? ""}`);
const inTheLink = new URLSearchParams(survey.query).get("lang");
const wanted = [memory.kept.language, inTheLink, ...navigator.languages].filter(Boolean);
const pages = new Pages(root, survey.languages, /** @type {string[]} */ (wanted));

function deviceKind() {
  if (!matchMedia("(pointer: coarse)").matches) return "computer";
  return Math.min(screen.width, screen.height) < WIDEST_PHONE_PX ? "phone" : "tablet";
}

function newToken() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** @param {import("./online/answering.js").Package} given */
function answer(given) {
  // Someone who finished on another device is given only their ending.
  if (given.ending && !given.interview) return pages.last(given.ending, survey.withdrawal_link);
  const [[code, language]] = Object.entries(given.interview.script.languages);
  pages.code = code;
  pages.ownTexts = language.text;
  server.token = given.token;
  if (given.token !== memory.kept.token) memory.keep({ log: undefined });
  memory.keep({ token: given.token, hasStarted: true, language: code });
  new Answering({ root, survey, server, memory, pages, onRefusal }, given);
}

function start() {
  memory.readAgain(); // another tab may have started since this one was opened
  memory.keep({ token: memory.kept.token ?? newToken(), language: pages.code });
  pages.waiting();
  const arrival = {
    query: survey.query,
    token: memory.kept.token,
    language: pages.code,
    device_kind: deviceKind(),
    utc_offset_minutes: wallClock().utc_offset_minutes,
  };
  server.ask("start", arrival).then(answer, onRefusal);
}

/** @param {string} [notice] */
function offerToStart(notice) {
  if (survey.refused) pages.refusal(survey.refused);
  else if (survey.is_open || survey.is_test) pages.first(start, notice);
  else if (survey.panel_id && !notice)
    start(); // it takes nobody new, but knows an id that has come before
  else pages.refusal("closed");
}

/** @param {unknown} error */
function onRefusal(error) {
  if (!(error instanceof TurnedAway)) throw error;
  if (error.message === "unreadable") return pages.refusal("broken_link");
  if (error.message !== "unknown") return pages.refusal(error.message);
  memory.keep({ token: undefined, hasStarted: false, log: undefined });
  offerToStart("online_unknown");
}

/** That of a respondent's own link, which they open to go on from another device. */
function takeTokenFromAddress() {
  const token = location.hash.slice(1);
  if (!TOKEN.test(token)) return;
  if (token !== memory.kept.token) memory.keep({ token, hasStarted: true, log: undefined });
  history.replaceState(null, "", location.pathname + location.search);
}

dropDoubleTaps(root);
server.addEventListener("change", () => pages.tellOf(server.trouble));
addEventListener("hashchange", () => location.reload());
takeTokenFromAddress();

if (memory.kept.hasStarted) {
  server.token = memory.kept.token ?? "";
  pages.waiting();
  server.ask("interview").then(answer, onRefusal);
} else {
  if (memory.isNew && !survey.is_test && !survey.refused) server.tryOnce("opened", {});
  if (!survey.refused) memory.keep({}); // so that a reload is not counted as another opening
  offerToStart();
}
