// Sends a respondent's log to the server, whose own log stands wherever the two differ.

import { TurnedAway } from "./server.js";

/** @import {LogEvent} from "../types.js" */
/** @import {Memory} from "./memory.js" */
/** @import {Server} from "./server.js" */

/** @typedef {{status: string, link: string, code: string}} Ending */

/**
 * @typedef {object} News What the page is told.
 * @property {(hasLostItsOwn: boolean) => void} onNewLog
 * @property {(ending: Ending) => void} onEnding
 * @property {(error: unknown) => void} onRefusal
 */

const MOST_EVENTS_AT_ONCE = 200;
const MOST_CHARACTERS_AT_ONCE = 30_000;
// A new screen sends at once, and so does hiding the page. This is for someone who answers and then stops.
const GATHER_MS = 10_000;
// These wait for the next answer. So a page that only lies open never gets in the way of another device.
const IDLE_KINDS = ["screen", "click", "hide", "show", "sleep", "resume"];

export class Outbox {
  log;
  #server;
  #memory;
  #news;
  #sendsAll;
  #acknowledged;
  #toSend;
  #isSending = false;
  #timer = 0;

  /**
   * @param {LogEvent[]} onServer
   * @param {{server: Server, memory: Memory, news: News, sendsAll: boolean}} page `sendsAll` is for a test, of which
   *   the server stores nothing.
   */
  constructor(onServer, { server, memory, news, sendsAll }) {
    this.#server = server;
    this.#memory = memory;
    this.#news = news;
    this.#sendsAll = sendsAll;
    const kept = memory.kept.log ?? [];
    this.log = kept.length > onServer.length && agree(kept, onServer) ? kept : onServer;
    this.#acknowledged = onServer.length;
    this.#toSend = this.log.length;
  }

  get hasUnsent() {
    return this.#acknowledged < this.#toSend;
  }

  /** @param {LogEvent[]} events */
  add(events) {
    this.log = [...this.log, ...events];
    if (events.every(({ kind }) => IDLE_KINDS.includes(kind))) return;
    this.#toSend = this.log.length;
    this.#memory.keep({ log: this.log });
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.send(), GATHER_MS);
  }

  async send() {
    if (this.#isSending) return;
    this.#isSending = true;
    try {
      while (this.hasUnsent) await this.#sendSome();
    } catch (error) {
      this.#toSend = 0;
      this.#news.onRefusal(error);
    } finally {
      this.#isSending = false;
    }
  }

  async #sendSome() {
    const events = this.#sendsAll ? this.log.slice(0, this.#toSend) : this.#nextBatch();
    const reply = await this.#server.ask("events", { format: 1, events }).catch((error) => {
      const isUnreadable = error instanceof TurnedAway && error.message === "unreadable";
      if (!isUnreadable) throw error;
      return this.#server.ask("interview"); // to go on from the last answer that could be read
    });
    if (reply.ending) {
      this.#toSend = 0;
      return this.#news.onEnding(reply.ending);
    }
    this.#acknowledged = reply.log?.length ?? reply.next - 1;
    if (!reply.log) return;
    const hasThemAll = reply.log.length >= events[events.length - 1].seq && agree(this.log, reply.log);
    if (hasThemAll && reply.log.length <= this.log.length) return;
    this.log = reply.log;
    this.#toSend = this.log.length;
    this.#memory.keep({ log: this.log });
    this.#news.onNewLog(!hasThemAll);
  }

  #nextBatch() {
    const events = this.log.slice(this.#acknowledged, this.#toSend).slice(0, MOST_EVENTS_AT_ONCE);
    while (JSON.stringify(events).length > MOST_CHARACTERS_AT_ONCE) events.pop();
    return events;
  }
}

/**
 * Whether one of two logs is the beginning of the other.
 * @param {LogEvent[]} one
 * @param {LogEvent[]} other
 */
function agree(one, other) {
  /** @param {LogEvent} event */
  const gist = ({ kind, task, control, elapsed_ms }) => [kind, task, control, elapsed_ms].join();
  return one.slice(0, other.length).every((event, place) => gist(event) === gist(other[place]));
}
