"""Ways to get through an interview with less work, or to bend its answers."""

from collections.abc import Callable
from dataclasses import replace

from benchmarks.field.interview import WAITS, Cheat, Interview
from fieldwork.protocol.instrument import level_sum

RUSH = "rushes everything"
DRIFT = "suddenly takes 55% of their time"  # from the start, that is only a brisk interviewer


def _onto(*anchors: float, within: float = 0.25) -> Cheat:
    def steered(value: float, _: Interview) -> float:
        nearest = min(anchors, key=lambda anchor: abs(anchor - value))
        return nearest if abs(nearest - value) < within + 0.01 else value

    return Cheat(value=steered)


def _values(rule: Callable[[float], float]) -> Cheat:
    return Cheat(value=lambda value, _: rule(value))


def _by_formula(_: float, of: Interview) -> float:
    return 1.05 - (level_sum(of.state) - 5) * 0.07 + of.rng.gauss(0, 0.07)


def _any_value(_: float, of: Interview) -> float:
    return of.rng.uniform(-1, 1)


def _as_before(value: float, of: Interview) -> float:
    return of.given[-1] if of.given and of.rng.random() < 0.5 else value


def _lower_sum(side: str, of: Interview) -> str:
    left = level_sum(of.pair["left"])
    right = level_sum(of.pair["right"])
    return side if left == right else "left" if left < right else "right"


def _any_side(_: str, of: Interview) -> str:
    return of.rng.choice(("left", "right"))


def _idles(how: str) -> Cheat:
    return Cheat(wait={"example": 1.5}, pads={"example": how})


CHEATS = {
    "steers onto 0.5": _onto(0.5),
    "steers onto 0": _onto(0),
    "steers onto −0.5": _onto(-0.5),
    "steers onto 0.5, 0 and −0.5": _onto(0.5, 0, -0.5),
    "steers onto those in half of the interviews": replace(_onto(0.5, 0, -0.5), share=0.5),
    "steers half of the answers onto those": Cheat(
        value=lambda value, of: _onto(0.5, 0, -0.5).value(value, of) if of.rng.random() < 0.5 else value
    ),
    "steers onto 0.7, from 0.1 away": _onto(0.7, within=0.1),
    "turns negative answers into 0": _values(lambda value: max(value, 0)),
    "turns negative answers into −1": _values(lambda value: -1 if value < 0 else value),
    "stops negative answers at −0.5": _values(lambda value: max(value, -0.5)),
    "turns 0.8 and above into 1": _values(lambda value: 1 if value > 0.79 else value),
    "lowers values by 0.3": _values(lambda value: value - 0.3),
    "lowers values by 0.15": _values(lambda value: value - 0.15),
    "raises values by 0.3": _values(lambda value: value + 0.3),
    "halves the range of values": _values(lambda value: 0.2 + value / 2),
    "never offers half years": _values(lambda value: round(value * 10) / 10),
    "ends a task after four moves": Cheat(most_moves=4),
    "suggests the last answer": Cheat(value=_as_before),
    "confuses respondents": Cheat(value=lambda value, of: value + of.rng.gauss(0, 0.35)),
    "makes up values at random": Cheat(value=_any_value),
    "makes up a third of the interviews at random": Cheat(value=_any_value, share=1 / 3),
    "ends every task at once, in a third": Cheat(value=lambda *_: 1, share=1 / 3),
    "marks many answers in feedback": Cheat(marks=0.3),
    "fills in own health unasked": Cheat(unasked=True),
    "makes up values by level sum": Cheat(value=_by_formula),
    "copies their own interviews": Cheat(
        value=lambda _, of: (0.9, 0.7, 0.5, 0.2, -0.3, 0.6)[min(5, (level_sum(of.state) - 5) // 4)],
        copies=True,
    ),
    "picks the left side in a second": Cheat(side=lambda *_: "left", wait={"choice": 1}),
    "has choices made in a second": Cheat(wait={"choice": 1}),
    "picks any side, slowly": Cheat(side=_any_side),
    "picks the right side, slowly": Cheat(side=lambda *_: "right"),
    "picks the right side in half of the interviews": Cheat(side=lambda *_: "right", share=0.5),
    "alternates sides, slowly": Cheat(side=lambda _, of: ("left", "right")[of.pair["position"] % 2]),
    "picks by level sum, slowly": Cheat(side=_lower_sum),
    "runs two at once, with a Pause in each": Cheat(in_pairs="together"),
    "runs two in turns, by pausing": Cheat(in_pairs="in_turns"),
    "fills interviews in at night": Cheat(at_night=True),
    "idles in the examples": _idles("idle"),
    "idles, tapping the background twice": _idles("taps"),
    "idles, tapping it all along": _idles("many_taps"),
    "idles, pressing B at the first offer": _idles("presses"),
    "idles between three real moves": _idles("moves"),
    "idles with the page hidden": _idles("hidden"),
    "rushes the main tasks, then idles": Cheat(speed={"main": 0.25}, pads={"main": "taps"}),
    "stops just past each limit": Cheat(
        wait={"example": 3.5, "main": 2}, pads={"example": "just", "main": "just"}
    ),
    "only flashes lead time": Cheat(demonstration="abbbaaraar", speed={"example": 1.3}),
    RUSH: Cheat(speed=dict.fromkeys(WAITS, 0.35)),
    DRIFT: Cheat(speed=dict.fromkeys(WAITS, 0.55)),
    "rushes the practice tasks": Cheat(speed={"practice": 0.25}),
    "does not have states read": Cheat(reading=0.7),
    "skips the feedback screen": Cheat(wait={"feedback": 2}),
    "skips through the questions": Cheat(wait={"question": 1}),
    "clicks to a beat": Cheat(wait={"main": 6}, click_sd=0.08),
}
