// An interview's time. It runs on the monotonic clock, which no setting can change, and which most devices stop as they sleep.
/** @import {Action} from "../types.js" */

// Less than this is the wall clock being fine-tuned.
const SHORTEST_SLEEP_MS = 3000;

/** @returns {Pick<Action, "clock_utc" | "utc_offset_minutes">} */
export function wallClock() {
  const now = new Date();
  // The server refuses a clock that is centuries out, and no clock may block the outbox.
  if (now.getUTCFullYear() <= 1900 || now.getUTCFullYear() >= 2200) return {};
  return { clock_utc: now.toISOString(), utc_offset_minutes: -Math.round(now.getTimezoneOffset()) };
}

const wallClocksLead = () => Date.now() - performance.now();

export class Clock {
  #origin;
  #lead = wallClocksLead();

  /** @param {number} elapsed Where it goes on from, so that time with the page closed is left out. */
  constructor(elapsed) {
    this.#origin = performance.now() - elapsed;
  }

  get elapsed() {
    return Math.round(performance.now() - this.#origin);
  }

  /** @returns {Action | undefined} The sleep since this was last asked, if there was one. */
  sleep() {
    const before = this.#lead;
    this.#lead = wallClocksLead();
    const slept = Math.round(this.#lead - before);
    if (slept >= SHORTEST_SLEEP_MS) return { kind: "sleep", value: String(slept), ...wallClock() };
  }
}
