"""A sample's health profiles, described without any value set."""

import numpy as np
import pandas as pd

from analysis.outcomes.outcome import Outcome
from fieldwork.dataset.levels import DEAD, NO_LEVEL
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import as_states
from groundwork.messages import note
from groundwork.phrases import UNKNOWN, natural_order, number, percent

COMMONEST = 10


def describe_profiles(levels: np.ndarray, groups: pd.Series, instrument: Instrument) -> Outcome:
    """From a row of levels for each answer. The whole sample comes first, and a row with no group is in that alone."""
    names = sorted(set(groups.unique()) - {""}, key=natural_order)
    name_of_all = "(All rows)" if "All" in names else "All"
    by_group = {name_of_all: _tables(levels, instrument)}
    for name in names:
        by_group[name] = _tables(levels[(groups == name).to_numpy()], instrument)

    tables = {}
    for table in by_group[name_of_all]:
        stacked = pd.concat({name: described[table] for name, described in by_group.items()}, names=["group"])
        tables[table] = stacked.reset_index("group").reset_index(drop=True)
    notes = [
        note(
            "base_of_the_shares",
            "A dimension's shares are of those who answered it. The other figures are of complete profiles.",
        ),
        note(
            "ceiling_and_floor",
            "The ceiling is {best}, and the floor is {worst}.",
            best=instrument.best,
            worst=instrument.worst,
        ),
    ]
    return Outcome(tables, notes)


def _tables(levels: np.ndarray, instrument: Instrument) -> dict[str, pd.DataFrame]:
    living = levels[(levels != DEAD).all(axis=1)]
    complete = living[(living != NO_LEVEL).all(axis=1)]
    whole = len(complete) or np.nan  # so that a share of nobody is unknown

    by_state = pd.Series(as_states(complete), dtype="str").value_counts().sort_index()
    commonest = by_state.sort_values(ascending=False, kind="stable").head(COMMONEST).rename_axis("state")
    at_ceiling = by_state.get(instrument.best, 0)
    at_floor = by_state.get(instrument.worst, 0)
    ends = {
        "complete": len(complete),
        "ceiling": at_ceiling,
        "ceiling_share": at_ceiling / whole,
        "floor": at_floor,
        "floor_share": at_floor / whole,
        "distinct_profiles": len(by_state),
        "incomplete": len(living) - len(complete),
        "dead": len(levels) - len(living),
        "rows": len(levels),
    }

    sums = pd.Series(complete.sum(axis=1))
    possible_sums = pd.RangeIndex(len(instrument.levels), sum(instrument.levels) + 1)
    by_sum = sums.value_counts().reindex(possible_sums, fill_value=0).rename_axis("level_sum")
    spread = {
        "mean": sums.mean(),
        "sd": sums.std(),
        "min": sums.min(),
        "q1": sums.quantile(0.25),
        "median": sums.median(),
        "q3": sums.quantile(0.75),
        "max": sums.max(),
    }
    by_level = _by_level(living, instrument)
    return {
        "levels-table": _set_out(by_level, len(living)),
        "floor-and-ceiling": pd.DataFrame([ends]),
        "level-sum-summary": pd.DataFrame([spread]),
        "profiles": _with_shares(commonest, whole),
        "level-sums": _with_shares(by_sum, whole),
        "levels": by_level,
    }


def _with_shares(counts: pd.Series, whole: float) -> pd.DataFrame:
    return pd.DataFrame(
        {"rows": counts, "share": counts / whole, "cumulative_share": counts.cumsum() / whole}
    ).reset_index()


def _by_level(living: np.ndarray, instrument: Instrument) -> pd.DataFrame:
    parts = []
    for dimension, levels in zip(instrument.dimensions, living.T, strict=True):
        counts = np.bincount(levels, minlength=dimension.levels + 1)[1:]
        columns = {
            "level": np.arange(len(counts)) + 1,
            "rows": counts,
            "share": counts / (counts.sum() or np.nan),
        }
        parts.append(pd.DataFrame({"dimension": dimension.code} | columns))
    return pd.concat(parts)


def _set_out(by_level: pd.DataFrame, living: int) -> pd.DataFrame:
    """As a paper prints it."""
    printed = []
    for code, dimension in by_level.groupby("dimension", sort=False):
        row = {"dimension": str(code).upper()}
        for level in range(1, by_level["level"].max() + 1):
            row[f"level_{level}"] = _count_and_share(dimension[dimension["level"] == level])
        row["any_problem"] = _count_and_share(dimension[dimension["level"] > 1])
        row["no_answer"] = living - dimension["rows"].sum()
        printed.append(row)
    return pd.DataFrame(printed)


def _count_and_share(levels: pd.DataFrame) -> str:
    if not levels["share"].count():
        return UNKNOWN
    return f"{number(levels['rows'].sum())} ({percent(levels['share'].sum(), 1)})"
