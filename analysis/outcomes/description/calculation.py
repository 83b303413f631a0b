"""A sample's health profiles, described without any value set."""

import numpy as np
import pandas as pd

from analysis.outcomes.outcome import Outcome
from fieldwork.dataset.levels import DEAD, NO_LEVEL
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import as_states
from groundwork.phrases import UNKNOWN, natural_order, number, percent

COMMONEST = 10


def describe_profiles(levels: np.ndarray, groups: pd.Series, instrument: Instrument) -> Outcome:
    """From a row of levels for each answer. The whole sample comes first, and a row with no group is in that alone."""
    names = sorted(set(groups.unique()) - {""}, key=natural_order)
    samples = {"All" if "All" not in names else "(All rows)": levels}
    samples |= {name: levels[(groups == name).to_numpy()] for name in names}
    described = {name: _tables(own, instrument) for name, own in samples.items()}
    tables = {
        table: pd.concat({name: own[table] for name, own in described.items()}, names=["group"])
        .reset_index("group")
        .reset_index(drop=True)
        for table in next(iter(described.values()))
    }
    notes = [
        "A dimension's shares are of those who answered it. The other figures are of complete profiles.",
        f"The ceiling is {instrument.best}, and the floor is {instrument.worst}.",
    ]
    return Outcome(tables, notes)


def _tables(levels: np.ndarray, instrument: Instrument) -> dict[str, pd.DataFrame]:
    living = levels[(levels != DEAD).all(axis=1)]
    complete = living[(living != NO_LEVEL).all(axis=1)]
    states, sums = pd.Series(as_states(complete), dtype="str"), pd.Series(complete.sum(axis=1))
    whole, counts = len(complete) or np.nan, states.value_counts().sort_index()
    ends = {"complete": len(complete)}
    for end, state in ("ceiling", instrument.best), ("floor", instrument.worst):
        ends |= {end: counts.get(state, 0), f"{end}_share": counts.get(state, 0) / whole}
    ends |= {"distinct_profiles": len(counts), "incomplete": len(living) - len(complete)}
    ends |= {"dead": len(levels) - len(living), "rows": len(levels)}
    commonest = counts.sort_values(ascending=False, kind="stable").head(COMMONEST).rename_axis("state")
    by_sum = sums.value_counts().reindex(
        pd.RangeIndex(len(instrument.levels), sum(instrument.levels) + 1), fill_value=0
    )
    spread = {"mean": sums.mean(), "sd": sums.std(), "min": sums.min(), "q1": sums.quantile(0.25)}
    spread |= {"median": sums.median(), "q3": sums.quantile(0.75), "max": sums.max()}
    by_level = _by_level(living, instrument)
    return {
        "levels-table": _set_out(by_level, len(living)),
        "floor-and-ceiling": pd.DataFrame([ends]),
        "level-sum-summary": pd.DataFrame([spread]),
        "profiles": _with_shares(commonest, whole),
        "level-sums": _with_shares(by_sum.rename_axis("level_sum"), whole),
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

    def cell(rows: pd.DataFrame) -> str:
        return (
            f"{number(rows['rows'].sum())} ({percent(rows['share'].sum(), 1)})"
            if rows["share"].count()
            else UNKNOWN
        )

    return pd.DataFrame(
        {"dimension": str(code).upper()}
        | {
            f"level_{level}": cell(own[own["level"] == level])
            for level in range(1, by_level["level"].max() + 1)
        }
        | {"any_problem": cell(own[own["level"] > 1]), "no_answer": living - own["rows"].sum()}
        for code, own in by_level.groupby("dimension", sort=False)
    )
