"""What every kind of task provides to the plan, to the browser's script and to replay."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, ClassVar, Literal, TypeVar

from fieldwork.protocol.draw import Draw
from fieldwork.protocol.events import Event
from fieldwork.protocol.schema import Procedure, Protocol

Part = Literal["opening", "warm_up", "main", "closing"]  # of the interview, in order
Step = dict[str, Any]  # one screen: its kind as `screen`, its name as `task`, and what the kind needs
Plan = dict[str, Any]  # `arm`, `steps`, and each kind's `blocks`
Row = dict[str, Any]
AnyTask = TypeVar("AnyTask", bound="Task")


class Move(Enum):
    """Where an event takes the interview."""

    STAY = auto()
    ON = auto()
    BACK = auto()
    REFUSE = auto()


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

    screen: ClassVar[str]  # names the kind in stored plans and in the browser
    table: ClassVar[str] = ""  # of the dataset, which gets `rows`
    asks_nothing: ClassVar[bool] = False

    @classmethod
    @abstractmethod
    def steps(cls, draw: Draw) -> dict[Part, list[Step]]:
        """Empty where the procedure does not ask this kind."""

    @classmethod
    def blocks(cls, draw: Draw) -> dict[str, int | None]:
        """The blocks of its design that the plan records."""
        return {}

    @classmethod
    def script(cls, protocol: Protocol, procedure: Procedure) -> dict[str, Any]:
        """What its module in the browser needs beside the steps."""
        return {}

    @classmethod
    def summary(cls, so_far: SoFar, current: "Task") -> Row:
        """Its columns of the interview's own row."""
        return {}

    def __init__(self, step: Step, so_far: SoFar) -> None:
        self.step, self.so_far = step, so_far
        self.ms = 0

    @property
    def offer(self) -> str:
        """What is on screen, which every event must name."""
        return ""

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
