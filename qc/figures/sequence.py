"""Sequence effects: time and answers by a task's position. The rows given are indexed by interview."""

import pandas as pd

from groundwork.arrays import TOLERANCE


def ctto_sequence(main: pd.DataFrame, classes: pd.Series, years: pd.Series) -> pd.DataFrame:
    """A changed answer is one that turned back after the opening, or was restarted."""
    changed = classes.isin(["circling", "wandering"]) | (main["restarts"].astype(float) > 0)
    risks = {
        "changed_risk": changed.astype(float).where(classes.notna()),
        "modal_risk": _is_modal(main["state"], main["value"]),
    }

    def in_units_of(unit: float) -> pd.Series:
        return (years / unit - (years / unit).round()).abs() < TOLERANCE

    shares = {
        "five_year_share": in_units_of(5),
        "whole_year_share": in_units_of(1) & ~in_units_of(5),
        "half_year_share": in_units_of(0.5) & ~in_units_of(1),
    }
    return _by_position(main, risks, shares)


def dce_sequence(choices: pd.DataFrame) -> pd.DataFrame:
    left, right = choices["left"], choices["right"]
    pair = (left + right).where(left < right, right + left)
    risks = {
        "changed_risk": choices["changes"].astype(float).clip(upper=1),
        "modal_risk": _is_modal(pair, left.where(choices["choice"] == "left", right)),
    }
    return _by_position(choices, risks, {})


def _is_modal(task: pd.Series, answer: pd.Series) -> pd.Series:
    """Whether the answer is the commonest one for its task."""
    votes = answer.groupby([task, answer]).transform("size")
    return (votes == votes.groupby(task).transform("max")).astype(float)


def _by_position(
    rows: pd.DataFrame, risks: dict[str, pd.Series], shares: dict[str, pd.Series]
) -> pd.DataFrame:
    """Counted from each interview's first task, so a missing row leaves its gap."""
    stated = rows["position"].astype(float)
    by_interview = stated.groupby("interview")
    counted = (stated - by_interview.transform("min")).where(stated.notna(), by_interview.cumcount())
    grouped = rows.assign(position=counted.astype(int) + 1, **risks, **shares).groupby("position")
    table = {"responses": grouped.size(), "median_seconds": grouped["seconds"].median()}
    table |= {name: grouped[name].mean() / happened.mean() for name, happened in risks.items()}
    table |= {name: grouped[name].mean() for name in shares}
    return pd.DataFrame(table).reset_index()
