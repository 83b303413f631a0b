"""A team whose study has arms that truly differ, and whose members have very different mixes of them."""

from dataclasses import replace
from typing import cast

from benchmarks.field.interview import Style
from benchmarks.field.people import Values, Winners
from benchmarks.field.team import Team
from fieldwork.protocol.files import build_protocol
from fieldwork.protocol.instrument import level_sum
from fieldwork.protocol.kinds.base import Plan
from fieldwork.protocol.plan import draw_plan

ARMS = [
    {"name": "usual"},
    {"name": "mild", "ctto_years": 20},
    {"name": "brisk", "order": "dce_first", "qc": {"example_seconds": 90, "ctto_seconds": 150}},
    {"name": "choices", "tasks": "dce"},
]
LOSS_IN_THE_MILD_ARM = 0.6  # as a share of what its people would otherwise give up
PACE = {"usual": 1, "mild": 1.4, "brisk": 0.5, "choices": 0.7}
OWN_ARM_SHARE = 0.8
CHANGES_AFTER = 40  # interviews, when every third interviewer moves to another arm


class ExperimentTeam(Team):
    """It has the first two, three or four arms, by its seed. Most of an interviewer's people are in one of them."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.protocol = build_protocol({"arms": ARMS[: 2 + self.seed // 3 % 3]})

    def _plan(self, who: int, turn: int) -> Plan:
        arms = self.protocol.arms
        has_moved = who % 3 == 0 and turn >= CHANGES_AFTER
        arm = arms[(who + has_moved) % len(arms)]
        if self._rng.random() > OWN_ARM_SHARE:
            arm = self._rng.choice([other for other in arms if other is not arm])
        return draw_plan(
            self.protocol.model_copy(update={"arms": (arm,)}), str(self.seed), self._rng.randrange(10**6)
        )

    def _meeting(self, who: int, plan: Plan) -> tuple[Values, Winners, Style]:
        arm = plan["arm"]
        if arm == "choices":  # its people's values are never asked, so any block will do
            plan = cast(Plan, {**plan, "ctto_block": 1})
        values, winners, style = super()._meeting(who, plan)
        if arm == "mild":
            values = {state: 1 - LOSS_IN_THE_MILD_ARM * (1 - value) for state, value in values.items()}
        if arm == "brisk":  # half of its choices go by the level sum
            winners = {
                pair: min(sorted(pair), key=level_sum) if self._rng.random() < 0.5 else winner
                for pair, winner in winners.items()
            }
        return values, winners, replace(style, pace=style.pace * PACE[arm])
