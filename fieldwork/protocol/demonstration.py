"""How the interviewer demonstrates each example, move by move. The booklet, the toolbar and the model follow it."""

from dataclasses import dataclass

from fieldwork.protocol.routing import Routing, routing_for
from fieldwork.protocol.schema import Procedure

RESTART = "restart"
# A run goes from the first offer to Start again. Each move names its text, and the control that is then pressed.
Run = tuple[tuple[str, str], ...]

_BETTER_THAN_DEAD: Run = (
    ("opening", "a"),
    ("no_time", "b"),
    ("too_short", "b"),
    ("longer", "a"),
    ("about_the_same", RESTART),
)
_INTO_LEAD_TIME: Run = (
    ("worse_than_dead", "a"),
    ("added_years", "a"),
    ("giving_up", "b"),
    ("both_are_fine", RESTART),
)
_ONE_FRAME_ABOVE_ZERO: Run = (
    ("one_frame_opening", "a"),
    ("one_frame_zero", "b"),
    ("longer", "a"),
    ("about_the_same", RESTART),
)
_ONE_FRAME_BELOW_ZERO: Run = (("one_frame_zero", "a"), ("giving_up", "b"), ("both_are_fine", RESTART))
# By the method, and by the example's state.
RUNS: dict[str, dict[str, list[Run]]] = {
    "composite": {
        "wheelchair": [_BETTER_THAN_DEAD, (("again", "a"), *_INTO_LEAD_TIME)],
        "much_worse": [(("much_worse", "a"), *_INTO_LEAD_TIME)],
        "much_better": [
            (("much_better", "a"), ("no_time", "b"), ("too_short", "b"), ("little_or_none", RESTART))
        ],
    },
    "lead_time": {
        "wheelchair": [_ONE_FRAME_ABOVE_ZERO, (("again", "a"), *_ONE_FRAME_BELOW_ZERO)],
        "much_worse": [(("much_worse", "a"), *_ONE_FRAME_BELOW_ZERO)],
        "much_better": [(("much_better", "a"), ("one_frame_zero", "b"), ("little_or_none", RESTART))],
    },
}


@dataclass(frozen=True)
class DemonstratedMove:
    node: int  # of the routing: what is on screen
    texts: tuple[str, ...]  # the keys of what is said there
    control: str


def _moves_of(run: Run, routing: Routing) -> list[DemonstratedMove]:
    moves = []
    node = 0
    *choices, (closing, _) = run
    closing_texts: tuple[str, ...] = (f"script_move_{closing}",)
    for text, control in choices:
        following = routing.nodes[node].a if control == "a" else routing.nodes[node].b
        if routing.nodes[following].interval:  # that choice would end the task, so the run ends before it
            closing_texts = (f"script_move_{text}", *closing_texts)
            break
        moves.append(DemonstratedMove(node, (f"script_move_{text}",), control))
        node = following
    return [*moves, DemonstratedMove(node, closing_texts, RESTART)]


def demonstrations(procedure: Procedure) -> dict[str, list[DemonstratedMove]]:
    """By the example's state. Each ends at the first offer again, for the respondent's own answer."""
    routing = routing_for(procedure)
    return {
        state: [move for run in runs for move in _moves_of(run, routing)]
        for state, runs in RUNS[procedure.tto].items()
    }
