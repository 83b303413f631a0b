// One IndexedDB database for each account. `docs/formats.md` describes it; later releases must open it.
/** @import {Contact, Interview, LogEvent, Progress} from "../types.js" */

const STORES = ["interviews", "progress", "events", "settings"];

export class WrittenElsewhere extends Error {}
export class Diverged extends Error {}

export const randomName = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
function result(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** @param {string} id */
const eventsOf = (id, after = 0) => IDBKeyRange.bound([id, after + 1], [id, Infinity]);

export class Store {
  #database;
  /** Names this device to the server. */
  device = "";

  /** @param {IDBDatabase} database */
  constructor(database) {
    this.#database = database;
  }

  /** @param {string} account */
  static async open(account) {
    const request = indexedDB.open(`evenpoint-${account}`, 1);
    request.onupgradeneeded = () => STORES.forEach((name) => request.result.createObjectStore(name));
    const database = await result(request);
    database.onversionchange = () => database.close();
    const store = new Store(database);
    store.device =
      (await store.setting("device")) ??
      (await store.#write(async ({ settings }) => {
        const device = (await result(settings.get("device"))) ?? randomName();
        settings.put(device, "device");
        return device;
      }));
    return store;
  }

  /** @param {string} name */
  #read(name) {
    return this.#database.transaction(name).objectStore(name);
  }

  /**
   * Resolves once the change is on disk.
   * @template T
   * @param {(stores: Record<string, IDBObjectStore>) => Promise<T> | T} change
   * @returns {Promise<T>}
   */
  async #write(change) {
    const transaction = this.#database.transaction(STORES, "readwrite", { durability: "strict" });
    /** @type {Promise<DOMException | null>} */
    const failure = new Promise((resolve) => {
      transaction.oncomplete = () => resolve(null);
      transaction.onabort = () => resolve(transaction.error ?? new DOMException("Aborted", "AbortError"));
    });
    let outcome;
    try {
      outcome = await change(Object.fromEntries(STORES.map((name) => [name, transaction.objectStore(name)])));
    } catch (error) {
      if (!transaction.error) transaction.abort();
      throw error;
    }
    const error = await failure;
    if (error) throw error;
    return outcome;
  }

  /** @param {string} name */
  setting(name) {
    return result(this.#read("settings").get(name));
  }

  /**
   * @param {string} name
   * @param {unknown} value
   */
  keep(name, value) {
    return this.#write(({ settings }) => void settings.put(value, name));
  }

  /** @returns {Promise<Contact[]>} Those that the server does not have yet. */
  async attempts() {
    return (await this.setting("attempts")) ?? [];
  }

  /** @param {(before: Contact[]) => Contact[]} change */
  changeAttempts(change) {
    return this.#write(async ({ settings }) => {
      settings.put(change((await result(settings.get("attempts"))) ?? []), "attempts");
    });
  }

  /** @returns {Promise<Progress[]>} */
  list() {
    return result(this.#read("progress").getAll());
  }

  /**
   * @param {string} id
   * @returns {Promise<Interview | undefined>}
   */
  interview(id) {
    return result(this.#read("interviews").get(id));
  }

  /**
   * @param {string} id
   * @param {number} [after]
   * @param {number} [most]
   * @returns {Promise<LogEvent[]>}
   */
  events(id, after = 0, most = undefined) {
    return result(this.#read("events").getAll(eventsOf(id, after), most));
  }

  /**
   * An interview that is here already is left as it is.
   * @param {Interview} interview
   * @param {LogEvent[]} onServer
   * @param {Partial<Progress>} summary
   */
  add(interview, onServer = [], summary = {}) {
    const { id, study, training, slot, protocol_version } = interview;
    const fresh = { status: "drawn", respondent: "", started_utc: "", ...summary, writer: randomName() };
    const counts = { count: onServer.length, acknowledged: onServer.length };
    return this.#write(async ({ interviews, progress, events }) => {
      if (await result(progress.count(id))) return;
      interviews.add(interview, id);
      progress.add({ ...fresh, id, study, training, slot, protocol_version, ...counts }, id);
      for (const event of onServer) events.add(event, [id, event.seq]);
    });
  }

  /**
   * @param {string} id
   * @param {LogEvent[]} added
   * @param {Partial<Progress>} summary
   */
  append(id, added, summary) {
    return this.#write(async ({ progress, events }) => {
      const before = await result(progress.get(id));
      if (!before || before.status === "diverged") throw new Diverged();
      if (before.count !== added[0].seq - 1 || before.status === "returning") throw new WrittenElsewhere();
      for (const event of added) events.add(event, [id, event.seq]);
      progress.put({ ...before, ...summary, count: before.count + added.length }, id);
    });
  }

  /**
   * Change an interview's record in one step. `change` returns the new record, or null to delete it all.
   * @param {string} id
   * @param {(before: Progress) => Progress | null} change
   */
  update(id, change) {
    return this.#write(async ({ interviews, progress, events }) => {
      const before = await result(progress.get(id));
      const after = before && change(before);
      if (after) {
        progress.put(after, id);
      } else {
        progress.delete(id);
        interviews.delete(id);
        events.delete(eventsOf(id));
      }
    });
  }
}
