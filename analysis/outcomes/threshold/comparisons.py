"""What each respondent said of two states, beside the value set's difference between them."""

from typing import NamedTuple

import numpy as np

from analysis.value_sets.value_set import ValueSet
from fieldwork.dataset.frames import Dataset
from groundwork.arrays import pairs_within

OUTCOMES = {"better": 1, "tied": 0, "worse": -1}
REACHES = np.arange(1, 41) / 200  # differences up to 0.2


class Comparisons(NamedTuple):
    person: np.ndarray
    difference: np.ndarray
    outcome: np.ndarray  # one of OUTCOMES

    def only(self, rows: np.ndarray) -> "Comparisons":
        return Comparisons(*(column[rows] for column in self))

    @property
    def untied(self) -> "Comparisons":
        return self.only(self.outcome != 0)

    @property
    def both_ways(self) -> "Comparisons":
        return joined([self, Comparisons(self.person, -self.difference, -self.outcome)])

    def resampled(self, people: np.ndarray, rng: np.random.Generator | None = None) -> "Comparisons":
        """The rows of these people, each now a person of their own. With `rng`, a person's rows are resampled too."""
        order, counts = (
            np.argsort(self.person, kind="stable"),
            np.bincount(self.person, minlength=people.max() + 1),
        )
        person = np.arange(len(people)).repeat(counts[people])
        sizes = counts[people]
        within = (
            rng.integers(sizes[person])
            if rng
            else np.arange(len(person)) - (np.cumsum(sizes) - sizes)[person]
        )
        return self.only(order[(np.cumsum(counts) - counts)[people[person]] + within])._replace(person=person)

    def majorities(self) -> tuple[np.ndarray, np.ndarray]:
        """By person and reach: whether they have untied comparisons within it, and whether most of those agree."""
        rows = self.only((self.outcome != 0) & (self.difference != 0))
        shape = (self.person.max(initial=0) + 1, len(REACHES) + 1)
        cell = rows.person * shape[1] + np.searchsorted(REACHES, np.abs(rows.difference))
        made, lead = (
            np.bincount(cell, amounts, np.prod(shape)).reshape(shape).cumsum(axis=1)[:, :-1]
            for amounts in (None, np.sign(rows.difference) * rows.outcome)
        )
        return made > 0, lead > 0


def joined(parts: list[Comparisons]) -> Comparisons:
    return Comparisons(*map(np.concatenate, zip(*parts, strict=True)))


def comparisons(dataset: Dataset, value_set: ValueSet) -> dict[str, Comparisons]:
    """Each pair of one person's cTTO tasks, later less earlier, and each choice, left less right."""
    tasks, choices = dataset.main_tasks, dataset.dce
    official, left, right = (
        value_set.of(states) for states in (tasks["state"], choices["left"], choices["right"])
    )
    (earlier, later), own = pairs_within(tasks["interview"]), tasks["value"].to_numpy()
    return {
        "ctto": Comparisons(
            dataset.person_of(tasks)[earlier],
            official[later] - official[earlier],
            np.sign((own[later] - own[earlier]).round(9)),
        ),
        "dce": Comparisons(
            dataset.person_of(choices), left - right, np.where(choices["choice"] == "left", 1, -1)
        ),
    }


def as_analysed(sources: dict[str, Comparisons]) -> dict[str, Comparisons]:
    """A choice has no order, so it enters the curves both ways."""
    return {source: rows.both_ways if source == "dce" else rows for source, rows in sources.items()}


def with_both(sources: dict[str, Comparisons]) -> dict[str, Comparisons]:
    return sources | ({"both": joined(list(sources.values()))} if len(sources) > 1 else {})
