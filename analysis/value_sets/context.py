"""A value set beside the published ones for its instrument."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.value_sets.agreement import agreement
from analysis.value_sets.catalogue import all_built_in, kind_of
from analysis.value_sets.instruments import standard_like
from analysis.value_sets.value_set import ValueSet
from groundwork.documents.printed import Printed, Row, number_column, percent_column, printed, text_column
from groundwork.phrases import number, percent

NEAREST, NEAREST_CROSSWALKS = 5, 2


def are_comparable(one: ValueSet, other: ValueSet) -> bool:
    return one.instrument.levels == other.instrument.levels and one.is_utility == other.is_utility


def _row(one: ValueSet, beside: ValueSet) -> Row:
    values, instrument = one.values, one.instrument
    alone = [
        instrument.best[:at] + str(top) + instrument.best[at + 1 :]
        for at, top in enumerate(instrument.levels)
    ]
    losses = (values[0] - one.of(alone)).round(9)
    ranks = {code: int((losses > own).sum()) + 1 for code, own in zip(instrument.codes, losses, strict=True)}
    tied = ("=".join(code for code in ranks if ranks[code] == rank) for rank in sorted(set(ranks.values())))
    figures = agreement(beside.values, values)
    return (
        {"name": one.name, "kind": kind_of(one), "country": one.origin.country}
        | {"lowest": values.min(), "highest": values.max(), "mean": values.mean()}
        | {"share_below_zero": (values.round(10) < 0).mean()}
        | {"order": ", ".join(tied).upper()}
        | {f"rank_{code}": rank for code, rank in ranks.items()}
        | {"mae": figures["mae"], "concordance": figures["concordance"]}
        | {"mean_difference": (values - beside.values).mean()}
    )


@dataclass(frozen=True)
class Context:
    """`table` has the set itself first, and then the others from the nearest, by the mean absolute difference."""

    table: pd.DataFrame

    @property
    def valuations(self) -> pd.DataFrame:
        return self.table[1:][self.table["kind"][1:] == "valuation"]

    @property
    def nearest(self) -> Printed | None:
        """With the crosswalks of its own country."""
        own, crosswalks = self.table[:1], self.table[1:][self.table["kind"][1:] == "crosswalk"]
        is_shown = (crosswalks["country"] == own["country"].item()) | (
            np.arange(len(crosswalks)) < NEAREST_CROSSWALKS
        )
        shown = [own.assign(mae=np.nan, concordance=np.nan), self.valuations[:NEAREST], crosswalks[is_shown]]
        columns = [
            text_column("Set", "name"),
            number_column("Mean absolute difference", "mae", 3),
            number_column("Concordance", "concordance", 3),
            number_column("Lowest", "lowest", 3),
            percent_column("Below 0", "share_below_zero", 1),
            text_column("Order of the dimensions", "order"),
        ]
        return printed(pd.concat(shown).to_dict("records"), columns)

    @property
    def summary(self) -> str:
        own, others = self.table.iloc[0], self.valuations
        lowest, shares = others["lowest"], others["share_below_zero"]
        first = own["order"].split(", ")[0]
        alike = (others["order"].str.split(", ").str[0] == first).sum()
        return (
            f"Its lowest value is {number(own['lowest'], 3)}. Of {len(others)} published sets beside it, "
            f"{(lowest < own['lowest']).sum()} go lower; theirs run from {number(lowest.min(), 3)} to "
            f"{number(lowest.max(), 3)}. It puts {percent(own['share_below_zero'], 1)} of states below 0, and their "
            f"median is {percent(shares.median(), 1)}. Its most important dimension is {first}, as in "
            f"{alike} of them. The nearest of them is {others['name'].iloc[0]}."
        )


def in_context(value_set: ValueSet) -> Context | None:
    """None if nothing is published for its instrument, or it is no set of utilities."""
    standard = standard_like(value_set.instrument)
    if not (standard and value_set.is_utility):
        return None
    others = (
        own
        for own in all_built_in()
        if own.instrument is standard and own.is_utility and own is not value_set
    )
    rows = sorted((_row(own, value_set) for own in others), key=lambda row: row["mae"])
    return Context(pd.DataFrame([_row(value_set, value_set), *rows]))
