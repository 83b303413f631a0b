// The shapes that the modules share. This file holds no code: TypeScript reads its comments.
/**
 * @typedef {object} Step One screen of a plan.
 * @property {string} screen Its kind of task.
 * @property {string} task
 * @property {string[]} questions
 * @property {"example"|"practice"|"main"|"dominance"} role A main choice has none.
 * @property {number} position
 * @property {number} number
 * @property {number} total
 * @property {string} state
 * @property {string} [state_after_lead_time]
 * @property {number} [ranked_place]
 * @property {string[]} cards
 * @property {string} left
 * @property {string} right
 * @property {boolean} asks_dead
 *
 * @typedef {object} Offer A node of the routing table.
 * @property {string} offer
 * @property {number} value
 * @property {number} years
 * @property {boolean} lead_time
 * @property {number} a
 * @property {number} b
 * @property {[number, number] | null} interval
 *
 * @typedef {{node: number, texts: string[], control: string}} DemonstratedMove
 *
 * @typedef {object} Question
 * @property {string} name
 * @property {"choice"|"several"|"rating"|"number"|"text"} kind
 * @property {string[]} options
 * @property {string | null} [other] The option that has a box.
 * @property {{question: string, answers: string[]} | null} [only_if]
 * @property {number | null} min
 * @property {number | null} max
 * @property {boolean} required
 * @property {number} [screened_below] Of the age, online: a lower one is accepted, and the server screens it out.
 *
 * @typedef {object} Language
 * @property {string} name
 * @property {string | null} pack
 * @property {"ltr"|"rtl"} direction
 * @property {string} numerals
 * @property {Record<string, string>} text
 * @property {Record<string, string>} years
 * @property {Record<string, {name: string, levels: string[]}>} dimensions
 * @property {Record<string, {label: string, options: Record<string, string>}>} questions
 *
 * @typedef {object} Script
 * @property {string[]} dimensions
 * @property {Record<string, Question>} questions
 * @property {Record<string, Language>} languages
 * @property {{nodes: Offer[], state_years: number, lead_years: number}} routing
 * @property {Record<string, DemonstratedMove[]>} [demonstrations] By the example's state. Older stock lacks this
 *   and the next.
 * @property {string[]} [respondents_questions]
 * @property {boolean} [is_self_completed]
 * @property {boolean} confirms
 * @property {boolean} shows_ranking
 * @property {boolean} [greys_equal_rows] Older stock lacks this and the next.
 * @property {boolean} [emboldens_differences]
 * @property {Record<string, Record<string, [string, boolean][][]>>} [marked_levels] By language and dimension, each
 *   level in pieces that are bold or not. Only where the study marks words.
 *
 * @typedef {object} Answers Of one simulated respondent; see `training/respondents.py`.
 * @property {Record<string, number>} values
 * @property {string[]} order
 * @property {string[]} out_of_place
 * @property {Record<string, string>} questions
 * @property {{task: string, offer: string, asks: string} | null} remark
 *
 * @typedef {object} Interview As drawn by the server; it never changes.
 * @property {string} id
 * @property {string} study
 * @property {number} slot
 * @property {boolean} training
 * @property {number} protocol_version
 * @property {string} [study_phase] In which it was drawn.
 * @property {{steps: Step[]}} plan
 * @property {Script} script
 * @property {Record<string, Answers> | null} [practice] For training: what each simulated respondent would say.
 * @property {object} [protocol] What it was drawn under, but for the wording. Older stock lacks it.
 *
 * @typedef {Record<"respondent"|"language"|"interview_mode"|"training", string> &
 *   {practice_respondent?: string}} Details As events give them.
 *
 * @typedef {object} Action What happened, before it is numbered and timed.
 * @property {string} kind
 * @property {string} [control]
 * @property {string} [value]
 * @property {string} [input]
 * @property {number} [x]
 * @property {number} [y]
 * @property {string} [clock_utc]
 * @property {number} [utc_offset_minutes]
 *
 * @typedef {Action & {seq: number, elapsed_ms: number, task: string, offer?: string}} LogEvent
 *
 * @typedef {object} Progress The small record that changes with every click.
 * @property {string} id
 * @property {string} study
 * @property {boolean} training
 * @property {number} slot
 * @property {number} protocol_version
 * @property {string} status "drawn", "returning", "diverged", or the interview's status
 * @property {string} writer Names this copy of the interview to the server.
 * @property {number} count
 * @property {number} acknowledged
 * @property {string} respondent
 * @property {string} started_utc
 *
 * @typedef {object} Clearance
 * @property {{clean_interviews: number, quiz: boolean, approval: boolean}} needs
 * @property {number} clean
 * @property {boolean} has_passed_quiz
 *
 * @typedef {object} Study
 * @property {string} slug
 * @property {string} title
 * @property {boolean} simulated
 * @property {boolean} may_interview
 * @property {boolean} [training_only] The study is being set up, or the interviewer is not yet cleared.
 * @property {Clearance | null} [awaits_clearance]
 * @property {boolean} [is_newly_cleared]
 * @property {boolean} [is_new_to_it] They have not yet begun a real interview.
 * @property {boolean} [is_stopped] It is paused or closed.
 * @property {string} [phase]
 * @property {number} protocol_version
 * @property {[string, string][]} languages
 *
 * @typedef {Pick<Progress, "id"|"study"|"respondent"|"status"|"started_utc"|"training"> & {received_at?: string}} Listed
 *
 * @typedef {object} Contact An attempt at someone on the list, which led to no interview.
 * @property {string} id
 * @property {string} study
 * @property {string} code
 * @property {string} outcome
 * @property {string} at
 * @property {string | null} appointment
 *
 * @typedef {object} Listing Someone on the interviewer's list.
 * @property {string} code
 * @property {string[]} strata
 * @property {Record<string, string>} traits Those that the strata give.
 * @property {string} outcome
 * @property {boolean} has_interview
 * @property {number} attempts
 * @property {string | null} at Of the latest attempt.
 * @property {string | null} appointment
 *
 * @typedef {{name: string, done: number, target: number, when: Record<string, string[]>}} Quota
 *
 * @typedef {object} Recruiting
 * @property {string} at
 * @property {{name: string, label: string, options: string[][]}[]} traits What tells the quotas apart.
 * @property {Quota[]} quotas
 * @property {Listing[]} list
 * @property {number} [held_attempts] Of this interviewer's, those that wait for a manager.
 *
 * @typedef {object} Account What the server last said about the signed-in user.
 * @property {string} account
 * @property {string} name
 * @property {string} [language] The interviewer's own. Empty until they have one.
 * @property {boolean} has_other_pages
 * @property {Study[]} studies
 * @property {(Listed & {count: number, last_action?: number, has_set_aside: boolean})[]} recent `last_action`
 *   numbers the last event that was more than a page lying open.
 * @property {Record<string, number[]>} [used_codes] By study, fingerprints of the respondents' codes.
 * @property {Record<string, Recruiting>} [recruiting] By study.
 * @property {string[]} withdrawn
 * @property {string[]} stock
 *
 * @typedef {object} State What an interview's events have led to.
 * @property {string} status As on the server, but "answered" while a complete interview is still open.
 * @property {number} index Of the step on screen.
 * @property {boolean} paused
 * @property {number} turn Counts the changes of what is asked, to tell a late click from a meant one.
 * @property {Details} details
 * @property {Record<string, string>} answers
 * @property {unknown[]} tasks For each step that has been reached, what its kind keeps.
 */

/**
 * @template Task
 * @typedef {object} Place Where an interview stands.
 * @property {Interview} interview
 * @property {State} state
 * @property {Step} step
 * @property {Task} task
 */

/**
 * @typedef {object} Controls
 * @property {import("./common/wording.js").Wording} words
 * @property {(...actions: Action[]) => void} act
 * @property {(label: string, action: Action, attributes?: import("./common/dom.js").Attributes) => HTMLElement} button
 * @property {boolean} canGoOn
 * @property {boolean} canGoBack
 * @property {(code: string) => Promise<boolean>} wasUsed
 */

/**
 * @template Task
 * @typedef {Place<Task> & Controls} Screen What a screen is drawn from.
 */

/**
 * @template Task
 * @typedef {object} Change What an action does.
 * @property {Task} [task]
 * @property {Partial<Details>} [details]
 * @property {Record<string, string>} [answers]
 * @property {"on"|"back"|"refuse"} [move]
 * @property {boolean} [asksAnew] The step stays, but a click meant for what it showed before must not count.
 */

/**
 * @template Task
 * @typedef {object} Kind A kind of task. It must follow the events as its module on the server does.
 * @property {(place: Place<unknown>) => Task} [start]
 * @property {(place: Place<Task>, action: Action) => Change<Task> | undefined} handle
 * @property {(place: Place<Task>) => string} [offer] What is on screen, which every event names.
 * @property {(place: Place<Task>) => boolean} [canGoOn]
 * @property {(place: Place<Task>) => boolean} [isSkipped] The answers so far take the interview past it.
 * @property {(place: Place<Task>, isLatest: boolean) => {task?: Task} | undefined} [reopen] Nothing if it cannot
 *   be asked again. `isLatest` says that no later step has been finished.
 * @property {(place: Place<Task>) => Action[]} wayPast Made-up answers, for skipping it in a preview.
 * @property {(screen: Screen<Task>) => import("./common/dom.js").Child[]} draw
 * @property {(screen: Screen<Task>) => string} [view] Names what is shown, where a step has several views.
 * @property {(screen: Screen<Task>) => string} [title] For the interviewer's bar, as are the tools.
 * @property {(screen: Screen<Task>) => HTMLElement[]} [tools]
 * @property {(screen: Screen<Task>) => string} [note] For the interviewer alone.
 * @property {(screen: Screen<Task>, main: HTMLElement) => void} [onceDrawn] Scrolls to what must be in view.
 * @property {boolean} [asksNothing]
 * @property {boolean} [isDrawnOnce] So that its inputs keep what is being typed.
 * @property {boolean} [movesItsButtons] So that neither the focus nor a tap falls on whichever takes a button's place.
 */
/**
 * @typedef {object} Surround What a page has around the screens themselves.
 * @property {(screen: Screen<unknown>, isRunning: boolean) => HTMLElement} bar
 * @property {(screen: Screen<unknown>) => HTMLElement | undefined} [beside]
 * @property {(session: {isOver: boolean, state: State}) => {name: string, draw: Kind<unknown>["draw"]} | undefined}
 *   [interlude] A screen that belongs to no task, and is shown in place of the task's.
 */

export {};
