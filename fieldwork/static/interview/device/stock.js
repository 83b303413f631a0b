// The interviews that this device holds ready, and the file that rescues those it cannot send.
import { h } from "../common/dom.js";
import { ask } from "./server.js";
/** @import {Store} from "./store.js" */
/** @import {Listed, Progress} from "../types.js" */

const ROOM_NEEDED_BYTES = 3_000_000;
const SCRIPT_FORMAT = 2; // the highest that these pages follow; see `script_format` in protocol/script.py

/**
 * Oldest draw first, which keeps the blocks in their rounds.
 * @param {Progress[]} held
 * @param {string} study
 * @param {boolean} training
 */
export function unused(held, study, training) {
  const ready = held.filter(
    (one) => one.study === study && one.training === training && one.status === "drawn",
  );
  return ready.sort((a, b) => a.slot - b.slot);
}

/**
 * @param {Store} store
 * @param {string} study
 * @param {number} count
 * @param {boolean} training
 */
export async function takeStock(store, study, count, training) {
  const known = (await store.list()).map(({ id }) => id);
  const { interviews } = await ask(`studies/${study}/stock`, {
    count,
    training,
    known,
    device: store.device,
    script_format: SCRIPT_FORMAT,
  });
  for (const interview of interviews) await store.add(interview);
}

/**
 * The id of an interview to start: from stock, or else drawn now.
 * @param {Store} store
 * @param {string} study
 * @param {boolean} training
 */
export async function nextInterview(store, study, training) {
  // A browser that cannot tell its room may well have enough, and a write that fails stops the interview safely.
  const { quota = Infinity, usage = 0 } =
    (await navigator.storage?.estimate?.().catch(() => undefined)) ?? {};
  if (quota - usage < ROOM_NEEDED_BYTES) throw new DOMException("Too little room", "QuotaExceededError");
  if (!unused(await store.list(), study, training).length) await takeStock(store, study, 1, training);
  return unused(await store.list(), study, training)[0].id;
}

/**
 * The id of a training interview with simulated respondents, which stock from an earlier release lacks.
 * @param {Store} store
 * @param {string} study
 */
export async function nextPractice(store, study) {
  const first = await nextInterview(store, study, true);
  const find = async () => {
    for (const { id } of unused(await store.list(), study, true)) {
      if ((await store.interview(id))?.practice) return id;
    }
  };
  if (!(await find())) await takeStock(store, study, 1, true);
  return (await find()) ?? first;
}

/**
 * They cannot be started from here on; the next sync tells the server.
 * @param {Store} store
 * @param {string} study
 */
export async function returnStock(store, study) {
  for (const { id } of (await store.list()).filter((one) => one.study === study)) {
    await store.update(id, (now) => (now.status === "drawn" ? { ...now, status: "returning" } : now));
  }
}

/**
 * @param {Store} store
 * @param {Listed} listed An unfinished interview that another device began.
 */
export async function fetchUnfinished(store, listed) {
  const { interview, events } = await ask(
    `studies/${listed.study}/interviews/${listed.id}?follows_undo&script_format=${SCRIPT_FORMAT}`,
  );
  await store.add(interview, events, listed);
}

/**
 * @param {Store} store
 * @param {string} account
 */
export async function saveUnsent(store, account) {
  const interviews = [];
  for (const { id, writer, count, acknowledged } of await store.list()) {
    const drawn = count > acknowledged && (await store.interview(id));
    if (!drawn) continue;
    const { study, slot, training, study_phase, protocol_version, script } = drawn;
    const protocol = drawn.protocol && { ...drawn.protocol, languages: script.languages };
    const events = await store.events(id);
    interviews.push({ id, study, slot, training, study_phase, protocol_version, protocol, writer, events });
  }
  const file = new Blob(
    [JSON.stringify({ format: 1, account, interviews, attempts: await store.attempts() })],
    {
      type: "application/json",
    },
  );
  const download = `evenpoint-unsent-${new Date().toISOString().slice(0, 10)}.json`;
  h("a", { href: URL.createObjectURL(file), download }).click();
}
