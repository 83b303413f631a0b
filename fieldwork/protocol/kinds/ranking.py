"""Ranking the states of the cTTO block, and dead, from best to worst."""

import re

from fieldwork.protocol.cleaning import ONLY_WHOLE_INTERVIEWS
from fieldwork.protocol.draw import Draw
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Move, Phase, Row, SoFar, Step, Task, unexpected
from fieldwork.protocol.tables import INTERVIEW, AnswerTable, Column
from fieldwork.protocol.timing import Timer

RANKING = AnswerTable(
    "ranking",
    (
        INTERVIEW,
        Column("state", "code", "Health state, or dead", required=True, holds="state_or_dead"),
        Column("rank", "integer", "Rank: 1 is best, and ties share a rank", required=True, least=1),
    ),
    noun="ranked card",
    answer="rank",
    ordered_by="rank",
    key=("state",),
    stands_alone=False,
    identifying=(),
    cleaning=ONLY_WHOLE_INTERVIEWS,
)


class RankingStep(Step):
    cards: list[str]


class Ranking(Task):
    screen = "ranking"
    table = RANKING
    timers = (Timer(tasks=re.compile("ranking"), measures={}),)  # its time counts towards no measure
    closed_events = ("rank",)
    step: RankingStep

    @classmethod
    def steps(cls, draw: Draw) -> dict[Phase, list[Step]]:
        if not draw.procedure.has_ranking:
            return {}
        cards = draw.shuffled([*draw.ctto_states(), "dead"], "cards")
        return {"main": [RankingStep(screen=cls.screen, task="ranking", cards=cards)]}

    def __init__(self, step: Step, so_far: SoFar) -> None:
        super().__init__(step, so_far)
        self._ranks: dict[str, int] = {}

    @property
    def from_best(self) -> list[str]:
        """Tied cards keep the plan's random order."""
        return sorted(self.step["cards"], key=lambda card: self._ranks[card])

    def handle(self, event: Event) -> Move:
        cards = self.step["cards"]
        on_a_card = event.kind == "rank" and event.control in cards
        if on_a_card and event.value in map(str, range(1, len(cards) + 1)):
            self._ranks[event.control] = int(event.value)
        elif on_a_card and not event.value:
            self._ranks.pop(event.control, None)
        elif event.kind == "next" and len(self._ranks) == len(cards):
            return Move.ON
        else:
            raise unexpected(event)
        return Move.STAY

    def rows(self) -> list[Row]:
        return [{"state": card, "rank": self._ranks[card]} for card in self.from_best]
