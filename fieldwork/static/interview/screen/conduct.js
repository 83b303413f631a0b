// Opens an interview on this device, in one tab at a time.
import { asItOpens } from "../log/opening.js";
import { wasUsed } from "../common/details.js";
import { showFailure, showOpenElsewhere, showOvertaken } from "./failure.js";
import { lockInterview } from "../device/tab_lock.js";
import { dropDrafts } from "../common/drafts.js";
import { lastOnScreen, Presence } from "../log/presence.js";
import { ScriptWindow } from "./script_window.js";
import { Session } from "../log/session.js";
import { interviewersTools } from "./interviewers_tools.js";
import { Presenter } from "./presenter.js";
import { WrittenElsewhere } from "../device/store.js";
/** @import {Store} from "../device/store.js" */
/** @import {Sync} from "../device/sync.js" */
/** @import {Account, Details, LogEvent, State} from "../types.js" */

/** @typedef {{root: HTMLElement, store: Store, sync: Sync, leaving: AbortSignal}} App */

const SERVER_PATIENCE_MS = 1000;

/** @type {Promise<unknown>} Resolves once this tab has stored the last of the interview before, and let go of it. */
let earlierVisit = Promise.resolve();

/**
 * Those on which nobody pressed Finish, so that the device does not keep their answers for good.
 * @param {Store} store
 */
async function closeAnswered(store) {
  for (const { id } of (await store.list()).filter(({ status }) => status === "answered")) {
    await store.update(id, (now) => ({ ...now, status: "complete" }));
  }
}

/**
 * @param {Store} store
 * @param {string} id
 */
async function isUnfinishedOnTheServer(store, id) {
  /** @type {Account | undefined} */
  const account = await store.setting("account");
  return account?.recent.some((one) => one.id === id && one.status === "in_progress");
}

/**
 * Resolves when the interview is left. Visits take turns, or this tab would take its own last one for another tab.
 * @param {App} app
 * @param {string} id
 * @param {{opening?: Details, takesOver?: boolean}} how `opening` is given for an interview that starts now.
 */
export function conduct(app, id, how) {
  const thisVisit = earlierVisit.then(() => visit(app, id, how));
  earlierVisit = thisVisit.catch(() => {});
  return thisVisit;
}

/**
 * @param {App} app
 * @param {string} id
 * @param {{opening?: Details, takesOver?: boolean}} how
 */
async function visit(app, id, { opening, takesOver = false }) {
  const { root, leaving } = app;
  if (leaving.aborted) return;
  /** @type {Presenter | undefined} */
  let presenter;
  const onTakenOver = () => presenter?.fail(new WrittenElsewhere());
  const release = await lockInterview(id, { takesOver, onTakenOver });
  if (!release) {
    const takeOver = () => conduct(app, id, { takesOver: true }).catch((error) => showFailure(root, error));
    if (!leaving.aborted) showOpenElsewhere(root, takeOver);
    return;
  }
  try {
    const session = await openSession(app, id, opening);
    if (!session || leaving.aborted) return;
    presenter = present(app, session);
    const { closing } = presenter;
    await new Promise((closed) => closing.addEventListener("abort", closed));
    await session.stored;
  } finally {
    release();
  }
}

/**
 * Starts or resumes it. Nothing if it is not on this device, or the page was left meanwhile.
 * @param {App} app
 * @param {string} id
 * @param {Details} [opening]
 */
async function openSession({ root, store, sync, leaving }, id, opening) {
  // Another device may have gone on with it. Ask, but never wait long for the network.
  if (!opening) await Promise.race([sync.now(), new Promise((done) => setTimeout(done, SERVER_PATIENCE_MS))]);
  const interview = await store.interview(id);
  const earlier = await store.events(id);
  if (leaving.aborted) return undefined;
  if (!interview && (await isUnfinishedOnTheServer(store, id))) return void showOvertaken(root);
  if (!interview || !(earlier.length || opening)) return void location.replace("#");
  if (earlier.length && opening) throw new WrittenElsewhere();

  /** @type {(events: LogEvent[], state: State) => Promise<void>} */
  const save = async (events, { status, details }) => {
    const started = events[0].kind === "start" && { started_utc: events[0].clock_utc ?? "" };
    await store.append(id, events, {
      status,
      respondent: details.respondent,
      training: details.training === "1",
      ...started,
    });
    sync.soon();
  };
  const leftAt = lastOnScreen(id, earlier);
  const session = new Session(interview, earlier, save, leftAt);
  if (opening) {
    await closeAnswered(store);
    if (!opening.practice_respondent) await store.keep("mode", opening.interview_mode);
    const languages = Object.keys(interview.script.languages);
    const { respondent, interview_mode, practice_respondent } = opening;
    const language = languages.includes(opening.language) ? opening.language : languages[0];
    const given = {
      language,
      respondent,
      interview_mode,
      ...(practice_respondent && { practice_respondent }),
    };
    const answers = Object.entries(given).map(([control, value]) => ({
      kind: "answer",
      control,
      value,
    }));
    await session.record([{ kind: "start", ...asItOpens() }, ...answers]);
    dropDrafts();
  } else if (!session.state.paused) {
    // The hiding closes the time that was spent on screen after the last event.
    await session.record([...(leftAt ? [{ kind: "hide" }] : []), { kind: "resume", ...asItOpens() }]);
  }
  return session;
}

/**
 * @param {App} app
 * @param {Session} session
 */
function present({ root, store, leaving }, session) {
  const presenter = new Presenter(root, session, interviewersTools(new ScriptWindow(leaving)), {
    onFailure: (error) => showFailure(root, error),
    wasUsed: (code) => wasUsed(store, session.interview.study, code),
  });
  new Presence(session, (actions) => presenter.observe(actions), presenter.closing);
  leaving.addEventListener("abort", () => presenter.close());
  return presenter;
}
