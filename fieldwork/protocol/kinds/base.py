"""What every kind of task provides to the plan, to the browser's script, to replay and to the dataset."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, ClassVar, Literal, TypedDict, TypeVar, cast

from fieldwork.protocol.draw import Draw
from fieldwork.protocol.events import Event
from fieldwork.protocol.schema import Procedure, Protocol
from fieldwork.protocol.tables import AnswerTable
from fieldwork.protocol.timing import Timer

# Of the interview, in order. "early" is for tasks that a study asks before the trade-off.
Phase = Literal["opening", "early", "warm_up", "main", "closing"]
Row = dict[str, Any]  # by the names of a table's columns, which declare their types
AnyTask = TypeVar("AnyTask", bound="Task")


class Step(TypedDict):
    """One screen. A kind of task adds what else it needs, in a subclass."""

    screen: str  # names its kind
    task: str  # names the step, in the events too


class Plan(TypedDict):
    """It also holds the keys that each kind's `blocks` gives. `block_in` reads those."""

    arm: str
    steps: list[Step]


def block_in(plan: Plan, key: str) -> int:
    """The block that was drawn for a kind of task that the interview asks."""
    return cast(Mapping[str, int], plan)[key]


class Move(Enum):
    """Where an event takes the interview."""

    STAY = auto()
    ON = auto()
    BACK = auto()
    REFUSE = auto()
    SCREEN_OUT = auto()
    TURN_AWAY = auto()  # because a quota is full


class RejectedEvent(Exception):
    """The event cannot have happened at this point of the interview."""


def unexpected(event: Event) -> RejectedEvent:
    action = f"{event.kind} {event.control}".strip()
    return RejectedEvent(f"'{action}' is not possible at this point of {event.task}")


@dataclass
class SoFar:
    """What a task may know of its interview."""

    protocol: Protocol
    procedure: Procedure
    plan: Plan
    details: dict[str, str] = field(default_factory=dict)  # see protocol/details.py
    answers: dict[str, str] = field(default_factory=dict)  # by the question's name
    finished: list["Task"] = field(default_factory=list)

    def finished_of(self, kind: type[AnyTask]) -> list[AnyTask]:
        return [task for task in self.finished if type(task) is kind]


class Task(ABC):
    """The class plans a kind's steps. An instance follows one step through its events."""

    # Every kind declares these three. They have no default, and are not inherited.
    screen: ClassVar[str]  # names the kind in stored plans and in the browser
    table: ClassVar[AnswerTable | None]  # of the dataset, which gets `rows`
    timers: ClassVar[tuple[Timer, ...]]  # what the time on its screens counts towards

    asks_nothing: ClassVar[bool] = False
    # A de-identified log keeps an event's value only if nobody can have typed it: that of these kinds of event,
    closed_events: ClassVar[tuple[str, ...]] = ()
    # and these answers, by their control.
    closed_answers: ClassVar[Mapping[str, tuple[str, ...]]] = {}

    def __init_subclass__(cls) -> None:
        for name in ("screen", "table", "timers"):
            if name not in vars(cls):
                raise TypeError(f"The kind of task {cls.__name__} does not declare `{name}`.")

    @classmethod
    @abstractmethod
    def steps(cls, draw: Draw) -> dict[Phase, list[Step]]:
        """Empty where the procedure does not ask this kind."""

    @classmethod
    def blocks(cls, draw: Draw) -> dict[str, int | None]:
        """The blocks of its design that the plan records."""
        return {}

    @classmethod
    def script(cls, protocol: Protocol, procedure: Procedure) -> dict[str, object]:
        """What its module in the browser needs beside the steps."""
        return {}

    @classmethod
    def summary(cls, so_far: SoFar, current: "Task") -> Row:
        """Its columns of the interview's own row."""
        return {}

    def __init__(self, step: Step, so_far: SoFar) -> None:
        self.step = step
        self.so_far = so_far
        self.ms = 0

    @property
    def offer(self) -> str:
        """What is on screen, which every event must name."""
        return ""

    @property
    def is_skipped(self) -> bool:
        """Whether the answers so far take the interview past it. That is never so for a plan's last step."""
        return False

    @abstractmethod
    def handle(self, event: Event) -> Move:
        """Raises RejectedEvent, before changing anything, if the event cannot happen here."""

    def reopen(self, *, is_latest: bool) -> bool:
        """Ask it again, if it allows that. `is_latest` says that no later step has been finished."""
        return False

    def spend(self, ms: int, until: Event, *, hidden: bool) -> None:
        """Count the wait before an event that has just been accepted."""
        self.ms += ms

    def rows(self) -> list[Row]:
        """Its answers, once it is finished."""
        return []
