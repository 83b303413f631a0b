"""The data from which McClure (2020) estimates the valuation threshold.

A *comparison* is what one respondent said of two states (better, tied or worse), beside the value set's difference
between the same two. It has one of two *sources*: a pair of the person's cTTO values, or one of their choices.
"""

from typing import NamedTuple

import numpy as np

from analysis.value_sets.value_set import ValueSet
from fieldwork.dataset.frames import Dataset
from groundwork.arrays import pairs_within

# An outcome has the sign that the difference would have if the person agreed with the value set.
BETTER = 1
TIED = 0
WORSE = -1
OUTCOMES = {"better": BETTER, "tied": TIED, "worse": WORSE}
# A *reach* takes in every comparison whose difference is no larger. They run from 0.005 to 0.2.
REACHES = np.arange(1, 41) / 200
VALUE_DECIMALS = 9  # so that values which differ only by floating-point error are tied


class Majorities(NamedTuple):
    """Two tables, of people by reaches. They count only the comparisons in which neither side sees a tie."""

    has_comparisons: np.ndarray
    mostly_agrees: np.ndarray  # more of them agree with the value set than disagree


class Comparisons(NamedTuple):
    """Three columns, with a row for each comparison."""

    person: np.ndarray  # numbered from 0
    difference: np.ndarray
    outcome: np.ndarray  # one of OUTCOMES

    def only(self, rows: np.ndarray) -> "Comparisons":
        return Comparisons(self.person[rows], self.difference[rows], self.outcome[rows])

    @property
    def untied(self) -> "Comparisons":
        return self.only(self.outcome != TIED)

    @property
    def both_ways(self) -> "Comparisons":
        """Each comparison, and the same with its two states exchanged."""
        return joined([self, Comparisons(self.person, -self.difference, -self.outcome)])

    def resampled(self, people: np.ndarray, rng: np.random.Generator | None = None) -> "Comparisons":
        """The rows of the people whom a bootstrap drew. Someone who was drawn twice counts as two people.

        With `rng`, each person's rows are drawn with replacement too.
        """
        # Sorted by person, each person's rows are one run.
        rows_by_person = np.argsort(self.person, kind="stable")
        run_lengths = np.bincount(self.person, minlength=people.max() + 1)
        run_starts = _starts(run_lengths)

        # The new people have runs as long as those whom they copy.
        new_lengths = run_lengths[people]
        new_person = np.arange(len(people)).repeat(new_lengths)
        if rng:
            place_in_run = rng.integers(new_lengths[new_person])
        else:
            place_in_run = np.arange(len(new_person)) - _starts(new_lengths)[new_person]
        rows = rows_by_person[run_starts[people[new_person]] + place_in_run]
        return Comparisons(new_person, self.difference[rows], self.outcome[rows])

    def majorities(self) -> Majorities:
        rows = self.only((self.outcome != TIED) & (self.difference != 0))
        person_count = self.person.max(initial=0) + 1
        column_count = len(REACHES) + 1  # the last is for differences beyond every reach
        smallest_reach = np.searchsorted(REACHES, np.abs(rows.difference))
        cells = rows.person * column_count + smallest_reach

        def sums_within_reach(amounts: np.ndarray) -> np.ndarray:
            by_cell = np.bincount(cells, weights=amounts, minlength=person_count * column_count)
            return by_cell.reshape(person_count, column_count).cumsum(axis=1)[:, :-1]

        votes = np.sign(rows.difference) * rows.outcome  # 1 agrees with the value set, and −1 disagrees
        return Majorities(
            has_comparisons=sums_within_reach(np.abs(votes)) > 0,
            mostly_agrees=sums_within_reach(votes) > 0,
        )


def _starts(run_lengths: np.ndarray) -> np.ndarray:
    """Where each run begins, when they are laid end to end."""
    return np.cumsum(run_lengths) - run_lengths


def joined(parts: list[Comparisons]) -> Comparisons:
    return Comparisons(
        person=np.concatenate([part.person for part in parts]),
        difference=np.concatenate([part.difference for part in parts]),
        outcome=np.concatenate([part.outcome for part in parts]),
    )


def comparisons(dataset: Dataset, value_set: ValueSet) -> dict[str, Comparisons]:
    """A study's comparisons, by source."""
    return {"ctto": _from_ctto(dataset, value_set), "dce": _from_choices(dataset, value_set)}


def _from_ctto(dataset: Dataset, value_set: ValueSet) -> Comparisons:
    """Each pair of one person's tasks, as the later state against the earlier."""
    tasks = dataset.main_tasks
    earlier, later = pairs_within(tasks["interview"])
    sets_values = value_set.of(tasks["state"])
    persons_values = tasks["value"].to_numpy()
    return Comparisons(
        person=dataset.person_of(tasks)[earlier],
        difference=sets_values[later] - sets_values[earlier],
        outcome=np.sign((persons_values[later] - persons_values[earlier]).round(VALUE_DECIMALS)),
    )


def _from_choices(dataset: Dataset, value_set: ValueSet) -> Comparisons:
    """Each choice, as the left state against the right."""
    choices = dataset.main_choices
    return Comparisons(
        person=dataset.person_of(choices),
        difference=value_set.of(choices["left"]) - value_set.of(choices["right"]),
        outcome=np.where(choices["choice"] == "left", BETTER, WORSE),
    )


def as_analysed(sources: dict[str, Comparisons]) -> dict[str, Comparisons]:
    """A choice has no order, so it enters the curves both ways."""
    analysed = dict(sources)
    if "dce" in sources:
        analysed["dce"] = sources["dce"].both_ways
    return analysed


def with_both(sources: dict[str, Comparisons]) -> dict[str, Comparisons]:
    """Where there are two sources, a third has them together."""
    if len(sources) < 2:
        return sources
    return sources | {"both": joined(list(sources.values()))}
