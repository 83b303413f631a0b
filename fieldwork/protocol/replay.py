"""Derive an interview's answers and durations from its plan and its events."""

import math
import statistics
from collections.abc import Iterable
from typing import Any

from fieldwork.protocol.events import Event
from fieldwork.protocol.plan import Plan, Step
from fieldwork.protocol.questions import accepts, all_questions
from fieldwork.protocol.routing import routing_for
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.tasks import Choice, RejectedEvent, TradeOff, unexpected

# These record what happened around the interview and change no answer.
OBSERVATIONS = frozenset({"screen", "click", "hide", "show"})
LONGEST_RESPONDENT_CODE = 100


class Replay:
    """An interview as its events so far leave it. A rejected event changes nothing."""

    def __init__(self, protocol: Protocol, plan: Plan, events: Iterable[Event] = ()) -> None:
        self.protocol, self.plan = protocol, plan
        self.procedure = protocol.procedure(plan["arm"])
        self.status = "drawn"
        self.start: Event | None = None
        self.answers: dict[str, str] = {}
        self.ranks: dict[str, int] = {}
        self.ranking_done = False
        self.trade_offs: list[TradeOff] = []
        self.choices: list[Choice] = []
        self.task: TradeOff | Choice | None = None
        self.abandon_reason = ""
        self._questions = all_questions(protocol)
        self._index = self._ms = self._elapsed_ms = self._resumes = 0
        self._paused = self._hidden = False
        self._choice_gaps: list[int] = []
        for event in events:
            self.apply(event)

    @property
    def step(self) -> Step:
        return self.plan["steps"][self._index]

    @property
    def offer(self) -> str:
        return self.task.offer if self.task else ""

    def apply(self, event: Event) -> None:
        self._check(event)
        task, hidden = self.task, self._hidden
        in_lead_time = isinstance(task, TradeOff) and task.path[-1].lead_time
        counts = not self._paused and event.kind not in ("start", "resume")
        gap = event.elapsed_ms - self._elapsed_ms if counts else 0
        self._act(event)
        self._elapsed_ms = event.elapsed_ms
        self._ms += gap
        if task:
            task.ms += gap
        if isinstance(task, TradeOff):
            task.lead_time_ms += gap * in_lead_time
            task.hidden_ms += gap * hidden
            task.longest_gap_ms = max(task.longest_gap_ms, gap)
            if event.kind == "choose" and task.step["role"] == "main":
                self._choice_gaps.append(gap)

    def _check(self, event: Event) -> None:
        if self.status not in ("drawn", "in_progress"):
            raise RejectedEvent("the interview had already ended")
        if (event.kind == "start") != (self.status == "drawn"):
            raise RejectedEvent("an interview starts once, with its first event")
        if event.elapsed_ms < self._elapsed_ms:
            raise RejectedEvent("its time is earlier than that of the event before")
        if event.task != self.step["task"]:
            raise RejectedEvent(f"it names the task '{event.task}' while {self.step['task']} was on screen")
        if event.offer != self.offer:
            raise RejectedEvent(f"it names the offer '{event.offer}' while '{self.offer}' was on screen")
        if self._paused and event.kind not in OBSERVATIONS | {"resume", "abandon"}:
            raise RejectedEvent("the interview was paused")

    def _act(self, event: Event) -> None:
        if event.kind in OBSERVATIONS:
            self._hidden = {"hide": True, "show": False}.get(event.kind, self._hidden)
        elif event.kind == "start":
            self.start, self.status = event, "in_progress"
        elif event.kind == "pause":
            self._paused = True
        elif event.kind == "resume":
            self._paused = self._hidden = False
            self._resumes += 1
        elif event.kind == "abandon":
            self.status, self.abandon_reason = "abandoned", event.value
        elif self.task:
            self.task.handle(event)
            if self.task.done:
                self._advance()
        else:
            screens = {
                "consent": self._on_consent,
                "questions": self._on_questions,
                "message": self._on_message,
                "ranking": self._on_ranking,
                "feedback": self._on_feedback,
            }
            screens[self.step["screen"]](event)

    def _on_consent(self, event: Event) -> None:
        action = (event.kind, event.control)
        is_language = action == ("answer", "language") and event.value in self.protocol.languages
        is_code = action == ("answer", "respondent") and len(event.value) <= LONGEST_RESPONDENT_CODE
        if is_language or is_code:
            self.answers[event.control] = event.value
        elif action == ("choose", "yes"):
            self._advance()
        elif action == ("choose", "no"):
            self.status = "refused"
        else:
            raise unexpected(event)

    def _on_questions(self, event: Event) -> None:
        asked = {name: self._questions[name] for name in self.step["questions"]}
        if event.kind == "answer" and event.control in asked:
            if not accepts(asked[event.control], event.value):
                raise RejectedEvent(f"the answer does not fit the question {event.control}")
            self.answers[event.control] = event.value
        elif event.kind == "next" and any(
            q.required and not self.answers.get(q.name) for q in asked.values()
        ):
            raise RejectedEvent(f"a required question of {event.task} had no answer")
        else:
            self._on_message(event)

    def _on_message(self, event: Event) -> None:
        if event.kind == "next":
            self._advance()
        elif event.kind == "back" and self.plan["steps"][self._index - 1]["screen"] == "questions":
            self._index -= 1
        else:
            raise unexpected(event)

    def _on_ranking(self, event: Event) -> None:
        cards = self.step["cards"]
        on_a_card = event.kind == "rank" and event.control in cards
        if on_a_card and event.value in map(str, range(1, len(cards) + 1)):
            self.ranks[event.control] = int(event.value)
        elif on_a_card and not event.value:
            self.ranks.pop(event.control, None)
        elif event.kind == "next" and len(self.ranks) == len(cards):
            # Tied cards keep the plan's random order.
            self.ranks = {card: self.ranks[card] for card in sorted(cards, key=self.ranks.__getitem__)}
            self.ranking_done = True
            self._advance()
        else:
            raise unexpected(event)

    def _on_feedback(self, event: Event) -> None:
        main = {task.state: task for task in self.trade_offs if task.step["role"] == "main"}
        if event.kind == "flag" and event.control in main and event.value in ("0", "1"):
            main[event.control].flagged = event.value == "1"
        else:
            self._on_message(event)

    def _advance(self) -> None:
        self.task = None
        if self._index + 1 == len(self.plan["steps"]):
            self.status = "complete"
            return
        self._index += 1
        if self.step["screen"] == "ctto":
            routing = routing_for(self.procedure)
            self.task = TradeOff(self.step, self._state_to_value(), routing, self.procedure.has_confirmation)
            self.trade_offs.append(self.task)
        elif self.step["screen"] == "dce":
            self.task = Choice(self.step)
            self.choices.append(self.task)

    def _state_to_value(self) -> str:
        if "ranked_place" in self.step:
            return [card for card in self.ranks if card != "dead"][self.step["ranked_place"]]
        if "state_after_lead_time" in self.step:
            first = self.trade_offs[-1].answer
            assert first
            if first.value < 0 or (first.offer == "0L" and not first.interval):
                return self.step["state_after_lead_time"]
        return self.step["state"]

    def ctto_rows(self) -> list[dict[str, Any]]:
        return [
            task.response() | {"block": self.plan["ctto_block"] if task.step["role"] == "main" else None}
            for task in self.trade_offs
            if task.done
        ]

    def dce_rows(self) -> list[dict[str, Any]]:
        return [task.response() | {"block": self.plan["dce_block"]} for task in self.choices if task.done]

    def ranking_rows(self) -> list[dict[str, Any]]:
        return [{"state": card, "rank": rank} for card, rank in self.ranks.items() if self.ranking_done]

    def summary(self) -> dict[str, Any]:
        """The interview's own row of the dataset."""
        answers = {name: answer for name, answer in self.answers.items() if answer}
        levels = [answers.pop(f"own_{code}", "") for code in self.protocol.instrument.codes]
        age, own_vas = answers.pop("age", None), answers.pop("own_vas", None)
        median_gap, gap_variation = self._pace()
        return {
            "status": self.status,
            "respondent": answers.pop("respondent", ""),
            "language": answers.pop("language", ""),
            "started_utc": self.start.clock_utc if self.start else None,
            "utc_offset_minutes": self.start.utc_offset_minutes if self.start else None,
            "seconds": self._ms / 1000,
            "age": float(age) if age else None,
            "sex": answers.pop("sex", ""),
            "own_state": "".join(levels) if all(levels) else "",
            "own_vas": float(own_vas) if own_vas else None,
            "abandon_reason": self.abandon_reason,
            "resumes": self._resumes,
            "click_gap_seconds": median_gap,
            "click_gap_cv": gap_variation,
            "answers": answers,
        }

    def _pace(self) -> tuple[float | None, float | None]:
        """The median wait before a choice in the main tasks, and how much the waits vary."""
        gaps = self._choice_gaps
        if len(gaps) < 10:
            return None, None
        mean = statistics.fmean(gaps)
        spread = math.sqrt(sum((gap - mean) ** 2 for gap in gaps) / (len(gaps) - 1))
        return statistics.median(gaps) / 1000, round(spread / mean, 4) if mean else 0.0
