"""Set a value set beside the published ones for its instrument.

A reader wants to know whether a new set is unusual: how low it goes, how many states it puts below dead, which
dimensions matter most, and which published sets are nearest to it.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.value_sets.agreement import agreement
from analysis.value_sets.catalogue import all_built_in, kind_of
from analysis.value_sets.instruments import standard_like
from analysis.value_sets.value_set import ValueSet
from groundwork.documents.printed import Printed, Row, number_column, percent_column, printed, text_column
from groundwork.phrases import number, percent

VALUATIONS_SHOWN = 5
CROSSWALKS_SHOWN = 2


def are_comparable(one: ValueSet, other: ValueSet) -> bool:
    return one.instrument.levels == other.instrument.levels and one.is_utility == other.is_utility


@dataclass(frozen=True)
class Context:
    """`table` has the set itself first, and then the others from the nearest, by the mean absolute difference."""

    table: pd.DataFrame
    codes: tuple[str, ...]  # of the dimensions

    def _published(self, kind: str) -> pd.DataFrame:
        published = self.table[1:]
        return published[published["kind"] == kind]

    @property
    def valuations(self) -> pd.DataFrame:
        return self._published("valuation")

    @property
    def nearest(self) -> Printed | None:
        """The set itself, the nearest valuations and crosswalks, and any crosswalks of its own country."""
        itself = self.table[:1].assign(mae=np.nan, concordance=np.nan)
        crosswalks = self._published("crosswalk")
        is_near = np.arange(len(crosswalks)) < CROSSWALKS_SHOWN
        is_of_its_country = crosswalks["country"] == itself["country"].item()
        shown = pd.concat(
            [itself, self.valuations[:VALUATIONS_SHOWN], crosswalks[is_near | is_of_its_country]]
        )
        columns = [
            text_column("Set", "name"),
            number_column("Mean absolute difference", "mae", 3),
            number_column("Concordance", "concordance", 3),
            number_column("Lowest", "lowest", 3),
            percent_column("Below 0", "share_below_zero", 1),
            text_column("Order of the dimensions", "order"),
        ]
        return printed(shown.to_dict("records"), columns)

    @property
    def summary(self) -> str:
        itself = self.table.iloc[0]
        others = self.valuations
        lowest = others["lowest"]
        foremost = self._foremost_dimensions(itself)
        alike = sum(self._foremost_dimensions(other) == foremost for other in others.to_dict("records"))
        return (
            f"Its lowest value is {number(itself['lowest'], 3)}. Of {len(others)} published sets beside it, "
            f"{(lowest < itself['lowest']).sum()} go lower; theirs run from {number(lowest.min(), 3)} to "
            f"{number(lowest.max(), 3)}. It puts {percent(itself['share_below_zero'], 1)} of states below 0, and "
            f"their median is {percent(others['share_below_zero'].median(), 1)}. Its most important dimension is "
            f"{_as_tied(foremost)}, as in {alike} of them. The nearest of them is {others['name'].iloc[0]}."
        )

    def _foremost_dimensions(self, row: Row) -> list[str]:
        return [code for code in self.codes if row[f"rank_{code}"] == 1]


def in_context(value_set: ValueSet) -> Context | None:
    """None if nothing is published for its instrument, or it is no set of utilities."""
    standard = standard_like(value_set.instrument)
    if standard is None or not value_set.is_utility:
        return None
    rows = []
    for published in all_built_in():
        if published.instrument is standard and published.is_utility and published is not value_set:
            rows.append(_row(published, beside=value_set))
    rows.sort(key=lambda row: row["mae"])
    table = pd.DataFrame([_row(value_set, beside=value_set), *rows])
    return Context(table, tuple(standard.codes))


def _row(value_set: ValueSet, beside: ValueSet) -> Row:
    values = value_set.values
    ranks = _ranks_of_dimensions(value_set)
    closeness = agreement(beside.values, values)
    return {
        "name": value_set.name,
        "kind": kind_of(value_set),
        "country": value_set.origin.country,
        "lowest": values.min(),
        "highest": values.max(),
        "mean": values.mean(),
        "share_below_zero": (values.round(10) < 0).mean(),
        "order": _in_order(ranks),
        **{f"rank_{code}": rank for code, rank in ranks.items()},
        "mae": closeness["mae"],
        "concordance": closeness["concordance"],
        "mean_difference": (values - beside.values).mean(),
    }


def _ranks_of_dimensions(value_set: ValueSet) -> dict[str, int]:
    """By the loss from each dimension's worst level alone, with the largest first. Equal losses share a rank."""
    instrument = value_set.instrument
    states = []  # such as 51111 and 15111
    for place, worst_level in enumerate(instrument.levels):
        digits = list(instrument.best)
        digits[place] = str(worst_level)
        states.append("".join(digits))
    losses = (value_set.values[0] - value_set.of(states)).round(9)
    return {code: 1 + int((losses > loss).sum()) for code, loss in zip(instrument.codes, losses, strict=True)}


def _in_order(ranks: dict[str, int]) -> str:
    """Such as "PD=AD, MO, SC, UA"."""
    groups = []
    for rank in sorted(set(ranks.values())):
        groups.append(_as_tied([code for code in ranks if ranks[code] == rank]))
    return ", ".join(groups)


def _as_tied(codes: list[str]) -> str:
    return "=".join(codes).upper()
