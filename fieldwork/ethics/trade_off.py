"""The two lives of a trade-off, for its picture. The browser's `lives.js` draws the real ones."""

from collections.abc import Iterator
from typing import NamedTuple

from fieldwork.protocol.routing import Node, Routing
from fieldwork.protocol.schema import Procedure
from fieldwork.protocol.words import Words

ASKING = "tto_question"
FEWEST_YEARS_FOR_A_LABEL = 3
MOST_MARKS = 20  # on the axis


class Offer(NamedTuple):
    caption: str
    node: Node
    question: str  # the key of its text


class Stretch(NamedTuple):
    kind: str  # a CSS class
    years: int
    label: str


def offers_to_show(procedure: Procedure, routing: Routing) -> Iterator[Offer]:
    in_whole_years = [
        node for node in routing.nodes if node.years and node.years % 1 == 0 and not node.interval
    ]
    better = next(node for node in in_whole_years if 0 < node.value < 1)
    worse = next(node for node in in_whole_years if node.value < 0)
    yield Offer(
        "A main task. Life A grows or shrinks with each answer, until the two are about the same.",
        better,
        ASKING,
    )
    yield Offer("The same task, for a respondent who finds the state worse than being dead.", worse, ASKING)
    if procedure.has_confirmation:
        yield Offer("Each answer is confirmed.", better, "confirm_same")


def _stretches(*parts: Stretch) -> list[Stretch]:
    shown = []
    for part in parts:
        if part.years >= FEWEST_YEARS_FOR_A_LABEL:
            shown.append(part)
        elif part.years > 0:
            shown.append(part._replace(label=""))
    return shown


def lives(
    words: Words, routing: Routing, node: Node, state: str, question: str = ASKING
) -> dict[str, object]:
    lead = routing.lead_years if node.lead_time else 0
    span = lead + routing.state_years
    years = int(node.years)
    healthy = words.text("full_health")
    sentence_of_a, sentence_of_b = words.lives(routing, node)
    under_the_axis = words.text("axis")
    if lead:
        under_the_axis = words.text("lead_time_added", lead=words.years(lead))
    return {
        "question": words.text(question),
        "is_asking": question == ASKING,
        "span": span,
        "sentence_of_a": sentence_of_a,
        "sentence_of_b": sentence_of_b,
        "bar_of_a": _stretches(
            Stretch("added", min(years, lead), healthy),
            Stretch("healthy", years - lead, healthy),
            Stretch("lost", span - years, ""),
        ),
        "bar_of_b": _stretches(
            Stretch("added", lead, healthy),
            Stretch("ill", routing.state_years, words.text("described_health")),
        ),
        "marks": [words.number(year) for year in range(0, span + 1, 1 if span <= MOST_MARKS else 5)],
        "under_the_axis": under_the_axis,
        "description": words.describe(state),
    }
