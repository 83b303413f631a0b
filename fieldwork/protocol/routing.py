"""The time trade-off routing, as a transition table that replay and the browser both walk.

The rules count in half years, so every value is exact: 0 is dead, and the top is full health.
They are written for ten years in the state. With 20 or 30, every length is stretched, and the values stay.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from fieldwork.protocol.schema import Procedure

HALF_YEAR = 1
YEAR = 2
STATE_YEARS = {"composite": 10, "lead_time": 5}
LEAD_YEARS = 10
FLOOR = -LEAD_YEARS * YEAR
# A move. Choosing life A lowers the next offer, and choosing life B raises it.
DOWN = -1
UP = 1


@dataclass(frozen=True, kw_only=True)
class _Place:
    offer: int
    opening: bool = False  # one of the first offers, from which the next is a jump
    heading: int = 0  # of the last step; 0 after a jump, so that the next move is no reversal
    lead_zero: bool = False  # 0, shown again in the lead-time frame
    lead_zero_seen: bool = False


def _composite(place: _Place, move: int) -> _Place:
    top = 10 * YEAR
    offer = place.offer
    seen = place.lead_zero_seen
    if offer == (top if move == UP else FLOOR):
        return place
    if place.opening and offer == top:
        return _Place(offer=0, opening=True)
    if place.opening and move == UP:
        return _Place(offer=top // 2)
    if place.lead_zero and move == DOWN:
        return _Place(offer=FLOOR // 2, lead_zero_seen=True)
    if place.lead_zero:
        return _Place(offer=HALF_YEAR, heading=UP, lead_zero_seen=True)
    if offer == 0 and move == DOWN and not seen:
        return _Place(offer=0, lead_zero=True, lead_zero_seen=True)
    reverses = place.heading == -move
    is_between_years = offer % YEAR != 0
    is_beside_an_end = offer == 0 or offer + move * YEAR in (top, 0, FLOOR)
    step = HALF_YEAR if reverses or is_between_years or is_beside_an_end else YEAR
    return _Place(offer=offer + move * step, heading=move, lead_zero_seen=seen)


def _lead_time(place: _Place, move: int) -> _Place:
    top = 5 * YEAR
    end = top if move == UP else FLOOR
    if place.offer == end:
        return place
    if place.opening:
        return _Place(offer=0)
    step = HALF_YEAR if place.heading == -move else YEAR
    return _Place(offer=max(FLOOR, min(top, place.offer + move * step)), heading=move)


class _Bracket(NamedTuple):
    """What the choices so far say about the value. Kept only where a task can end on an interval."""

    low: int
    high: int
    moves: int = 0
    closed: bool = False


@dataclass(frozen=True)
class Node:
    offer: str  # as written in a path
    value: float
    years: float  # the length of life A
    lead_time: bool
    a: int  # the node that each choice leads to
    b: int
    interval: tuple[float, float] | None = None  # set where the task ends without "about the same"


@dataclass(frozen=True)
class Routing:
    """A task starts at node 0."""

    state_years: int
    lead_years: int
    nodes: tuple[Node, ...]


def routing_for(procedure: Procedure) -> Routing:
    stretch = procedure.ctto_years // STATE_YEARS["composite"] if procedure.tto == "composite" else 1
    return _build(
        procedure.tto,
        stretch,
        most_moves=procedure.interval_moves,
        ends_on_circling=procedure.interval_circling,
    )


def steps_in_a_unit(procedure: Procedure) -> int:
    """Of the finest steps, how many lie between dead and full health."""
    return STATE_YEARS[procedure.tto] * YEAR


@cache
def _build(method: str, stretch: int, *, most_moves: int, ends_on_circling: bool) -> Routing:
    rule: Callable[[_Place, int], _Place] = _composite if method == "composite" else _lead_time
    state_years = STATE_YEARS[method]
    top = state_years * YEAR

    def narrowed(bracket: _Bracket, place: _Place, move: int) -> _Bracket:
        if not most_moves and not ends_on_circling:
            return bracket
        # A bound that the new choice contradicts gives way to the end of the section.
        if move == DOWN:
            high = place.offer
            section_end = 0 if high > 0 else FLOOR
            low = bracket.low if bracket.low < high else section_end
        else:
            low = place.offer
            section_end = 0 if low < 0 else top
            high = bracket.high if bracket.high > low else section_end
        moves = bracket.moves + 1 if most_moves else 0
        circled = ends_on_circling and place.heading == -move and high - low <= YEAR
        return _Bracket(low, high, moves, closed=circled or 0 < most_moves <= moves)

    states = [(_Place(offer=top, opening=True), _Bracket(FLOOR, top))]
    numbers = {states[0]: 0}

    def successor(place: _Place, bracket: _Bracket, move: int) -> int:
        state = (place, bracket)
        if not bracket.closed:
            state = (rule(place, move), narrowed(bracket, place, move))
        if state not in numbers:
            numbers[state] = len(states)
            states.append(state)
        return numbers[state]

    nodes = []
    for place, bracket in states:  # grows as new states are reached
        lead_time = method == "lead_time" or place.lead_zero or place.offer < 0
        nodes.append(
            Node(
                offer="0L" if place.lead_zero else f"{place.offer / top:g}",
                value=(bracket.low + bracket.high) / (2 * top) if bracket.closed else place.offer / top,
                years=stretch * (place.offer / YEAR + (LEAD_YEARS if lead_time else 0)),
                lead_time=lead_time,
                a=successor(place, bracket, DOWN),
                b=successor(place, bracket, UP),
                interval=(bracket.low / top, bracket.high / top) if bracket.closed else None,
            )
        )
    return Routing(stretch * state_years, stretch * LEAD_YEARS, tuple(nodes))
