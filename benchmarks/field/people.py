"""Norway's respondents, dealt out at random, so that honest interviewers differ in nothing but manner."""

import random
from collections import defaultdict
from typing import Any

from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.kinds.base import Plan, block_in

Values = dict[str, float]  # by state
Winners = dict[frozenset[str], str]  # by pair


class Population:
    def __init__(self, norway: Dataset) -> None:
        design = norway.protocol.design
        self.values: dict[int, list[Values]] = defaultdict(list)
        self.winners: dict[int, list[Winners]] = defaultdict(list)
        for _, rows in norway.main_tasks.groupby("interview"):
            values = dict(zip(rows["state"], rows["value"], strict=True))
            self.values[_block_of(values, design.ctto_blocks)].append(values)
        pairs = [[frozenset(pair) for pair in block] for block in design.dce_blocks]
        for _, rows in norway.dce.groupby("interview"):
            winners = {frozenset((r.left, r.right)): getattr(r, r.choice) for r in rows.itertuples()}
            self.winners[_block_of(winners, pairs)].append(winners)
        for block, people in self.values.items():
            whole = [values for values in people if len(values) == len(design.ctto_blocks[block - 1])]
            self.values[block] = [_most_alike(values, whole) | values for values in people]


def _block_of(answers: dict[Any, Any], blocks: list[list[Any]]) -> int:
    return next(number for number, block in enumerate(blocks, 1) if set(answers) <= set(block))


def _most_alike(values: Values, others: list[Values]) -> Values:
    """Half of the people lack an answer or more, which come from this person."""
    return min(others, key=lambda other: sum(abs(other[state] - value) for state, value in values.items()))


class Sample:
    """Nobody is met twice before all others in their block have been."""

    def __init__(self, population: Population, rng: random.Random) -> None:
        self._population, self._rng = population, rng
        self._left: dict[int, list[Values]] = defaultdict(list)

    def respondent(self, plan: Plan) -> tuple[Values, Winners]:
        block = block_in(plan, "ctto_block")
        everyone = self._population.values[block]
        left = self._left[block]
        left += [] if left else self._rng.sample(everyone, len(everyone))
        return left.pop(), self._rng.choice(self._population.winners[block_in(plan, "dce_block")])
