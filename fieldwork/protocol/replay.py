"""Derive an interview's answers and durations from its plan and its events.

Starting, pausing, correcting, ending and the clock are here. What an event means on a screen is up to its kind of task.
"""

from collections.abc import Iterable

from fieldwork.protocol.details import is_a_detail
from fieldwork.protocol.events import OBSERVATIONS, Event
from fieldwork.protocol.kinds import KINDS
from fieldwork.protocol.kinds.base import Move, Plan, RejectedEvent, Row, SoFar, Step, Task, unexpected
from fieldwork.protocol.schema import Protocol

_ENDS_AS = {Move.REFUSE: "refused", Move.SCREEN_OUT: "screened_out", Move.TURN_AWAY: "quota_full"}


class Replay:
    """An interview as its events so far leave it. A rejected event changes nothing."""

    def __init__(self, protocol: Protocol, plan: Plan, events: Iterable[Event] = ()) -> None:
        self.protocol = protocol
        self.procedure = protocol.procedure(plan["arm"])
        self.status = "drawn"
        self.has_ended = False  # a complete interview stays open while its thanks are on screen
        self._steps = plan["steps"]
        self._so_far = SoFar(protocol, self.procedure, plan)
        self._start: Event | None = None
        self._abandon_reason = ""
        self._ms = self._elapsed_ms = self._resumes = 0
        self._paused = self._hidden = False
        self._tasks: list[Task] = []  # one that is left by going back keeps its time
        self._go_to(0)
        for event in events:
            self.apply(event)

    @property
    def step(self) -> Step:
        return self.task.step

    @property
    def offer(self) -> str:
        return self.task.offer

    @property
    def so_far(self) -> SoFar:
        return self._so_far

    def apply(self, event: Event) -> None:
        self._check(event)
        # The wait before an event belongs to the screen as it was, which the event may change.
        task = self.task
        hidden = self._hidden
        counts = not (self._paused or self.has_ended) and event.kind not in ("start", "resume")
        gap = event.elapsed_ms - self._elapsed_ms if counts else 0
        self._act(event)
        self._elapsed_ms = event.elapsed_ms
        self._ms += gap
        task.spend(gap, event, hidden=hidden)

    def _check(self, event: Event) -> None:
        if self.has_ended and event.kind != "correct":
            raise RejectedEvent("the interview had already ended")
        if (event.kind == "start") != (self.status == "drawn"):
            raise RejectedEvent("an interview starts once, with its first event")
        if event.elapsed_ms < self._elapsed_ms:
            raise RejectedEvent("its time is earlier than that of the event before")
        if event.task != self.step["task"]:
            raise RejectedEvent(f"it names the task '{event.task}' while {self.step['task']} was on screen")
        if event.offer != self.offer:
            raise RejectedEvent(f"it names the offer '{event.offer}' while '{self.offer}' was on screen")
        if self._paused and event.kind not in OBSERVATIONS | {"resume", "abandon", "correct"}:
            raise RejectedEvent("the interview was paused")

    def _act(self, event: Event) -> None:
        if event.kind in ("hide", "show"):
            self._hidden = event.kind == "hide"
        elif event.kind == "start":
            self._start = event
            self.status = "in_progress"
        elif event.kind == "pause":
            self._paused = True
        elif event.kind == "resume":
            self._paused = self._hidden = False
            self._resumes += 1
        elif event.kind == "abandon":
            self._end("abandoned")
            self._abandon_reason = event.value
        elif event.kind == "correct":
            if not is_a_detail(self.protocol, event.control, event.value):
                raise unexpected(event)
            self._so_far.details[event.control] = event.value
        elif event.kind not in OBSERVATIONS:
            self._make(self.task.handle(event), event)

    def _make(self, move: Move, event: Event) -> None:
        if move in _ENDS_AS:
            self._end(_ENDS_AS[move])
        elif move is Move.BACK:
            finished = self._so_far.finished
            if not (finished and finished[-1].reopen(is_latest=self.task is self._tasks[-1])):
                raise unexpected(event)
            self._go_to(self._tasks.index(finished.pop()))
        elif move is Move.ON:
            self._so_far.finished.append(self.task)
            if self._index + 1 == len(self._steps):
                self._end("complete")
            else:
                self._go_to(self._index + 1)
                while self.task.is_skipped:
                    self._go_to(self._index + 1)
                if self.step is self._steps[-1] and self.task.asks_nothing:
                    self.status = "complete"

    def _end(self, status: str) -> None:
        self.status = status
        self.has_ended = True

    def _go_to(self, index: int) -> None:
        if index == len(self._tasks):
            step = self._steps[index]
            self._tasks.append(KINDS[step["screen"]](step, self._so_far))
        self._index = index
        self.task = self._tasks[index]

    def responses(self) -> dict[str, list[Row]]:
        """The finished tasks' rows, by the dataset's table."""
        tables: dict[str, list[Row]] = {kind.table.name: [] for kind in KINDS.values() if kind.table}
        for task in self._so_far.finished:
            if task.table:
                tables[task.table.name] += task.rows()
        return tables

    def summary(self) -> Row:
        """The interview's own row of the dataset."""
        summary: Row = {
            "status": self.status,
            "started_utc": self._start.clock_utc if self._start else None,
            "utc_offset_minutes": self._start.utc_offset_minutes if self._start else None,
            "seconds": self._ms / 1000,
            "abandon_reason": self._abandon_reason,
            "resumes": self._resumes,
        }
        for kind in KINDS.values():
            summary |= kind.summary(self._so_far, self.task)
        return summary
