"""The two valuation tasks, as replay follows them. Every check comes before any change."""

from dataclasses import dataclass, field
from typing import Any

from fieldwork.protocol.events import Event
from fieldwork.protocol.plan import Step
from fieldwork.protocol.routing import Node, Routing


class RejectedEvent(Exception):
    """The event cannot have happened at this point of the interview."""


def unexpected(event: Event) -> RejectedEvent:
    action = f"{event.kind} {event.control}".strip()
    return RejectedEvent(f"'{action}' is not possible at this point of {event.task}")


@dataclass
class TradeOff:
    step: Step
    state: str
    routing: Routing
    needs_confirmation: bool
    path: list[Node] = field(default_factory=list)
    answer: Node | None = None
    done: bool = False
    flagged: bool = False
    moves: int = 0
    restarts: int = 0
    lead_time_shown: bool = False
    lead_time_moves: int = 0
    ms: int = 0
    lead_time_ms: int = 0
    hidden_ms: int = 0
    longest_gap_ms: int = 0

    def __post_init__(self) -> None:
        self._show(self.routing.nodes[0])

    @property
    def offer(self) -> str:
        return self.path[-1].offer

    def _show(self, node: Node) -> None:
        self.path.append(node)
        self.lead_time_shown |= node.lead_time

    def handle(self, event: Event) -> None:
        if event.kind == "restart":
            self.restarts += 1
            self.path, self.answer = [], None
            self._show(self.routing.nodes[0])
        elif event.kind == "choose" and not self.answer and event.control in ("a", "b", "same"):
            self._choose(event.control)
        elif event.kind == "back" and self.answer:
            self.answer = None
        elif event.kind == "next" and self.answer:
            self.done = True
        else:
            raise unexpected(event)

    def _choose(self, control: str) -> None:
        shown = self.path[-1]
        if control == "same":
            self.answer = shown
        else:
            self.moves += 1
            self.lead_time_moves += shown.lead_time
            following = self.routing.nodes[shown.a if control == "a" else shown.b]
            if following.interval:
                self.answer = following
            else:
                self._show(following)
        self.done = self.answer is not None and not self.needs_confirmation

    def response(self) -> dict[str, Any]:
        assert self.answer
        low, high = self.answer.interval or (None, None)
        return {
            "role": self.step["role"],
            "position": self.step["position"],
            "state": self.state,
            "value": self.answer.value,
            "value_low": low,
            "value_high": high,
            "seconds": self.ms / 1000,
            "moves": self.moves,
            "lead_time_shown": self.lead_time_shown,
            "lead_time_seconds": self.lead_time_ms / 1000,
            "lead_time_moves": self.lead_time_moves,
            "path": " ".join(node.offer for node in self.path),
            "feedback_flagged": self.flagged,
            "restarts": self.restarts,
            "longest_gap_seconds": self.longest_gap_ms / 1000,
            "hidden_seconds": self.hidden_ms / 1000,
        }


@dataclass
class Choice:
    step: Step
    choice: str = ""
    changes: int = 0
    asking_dead: bool = False
    worse_than_dead: dict[str, bool] = field(default_factory=dict)
    done: bool = False
    ms: int = 0

    @property
    def offer(self) -> str:
        return f"{self.step['left']}/{self.step['right']}"

    def handle(self, event: Event) -> None:
        names_a_side = event.control in ("left", "right")
        if event.kind == "choose" and names_a_side and not self.asking_dead:
            self.changes += self.choice not in ("", event.control)
            self.choice = event.control
        elif event.kind == "answer" and names_a_side and self.asking_dead and event.value in ("yes", "no"):
            self.worse_than_dead[event.control] = event.value == "yes"
        elif event.kind == "next" and self.choice and not self.asking_dead:
            self.asking_dead = self.step["asks_dead"]
            self.done = not self.asking_dead
        elif event.kind == "next" and len(self.worse_than_dead) == 2:
            self.done = True
        else:
            raise unexpected(event)

    def response(self) -> dict[str, Any]:
        return {
            "position": self.step["position"],
            "left": self.step["left"],
            "right": self.step["right"],
            "choice": self.choice,
            "seconds": self.ms / 1000,
            "changes": self.changes,
            "left_worse_than_dead": self.worse_than_dead.get("left"),
            "right_worse_than_dead": self.worse_than_dead.get("right"),
        }
