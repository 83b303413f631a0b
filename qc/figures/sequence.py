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
    left = choices["left"]
    right = choices["right"]
    pair = (left + right).where(left < right, right + left)  # the same whichever side each state was on
    chosen = left.where(choices["choice"] == "left", right)
    risks = {
        "changed_risk": choices["changes"].astype(float).clip(upper=1),
        "modal_risk": _is_modal(pair, chosen),
    }
    return _by_position(choices, risks, {})


def _is_modal(task: pd.Series, answer: pd.Series) -> pd.Series:
    """Whether the answer is the commonest one for its task."""
    votes = answer.groupby([task, answer]).transform("size")
    return (votes == votes.groupby(task).transform("max")).astype(float)


def _by_position(
    rows: pd.DataFrame, risks: dict[str, pd.Series], shares: dict[str, pd.Series]
) -> pd.DataFrame:
    """A row for each position. A risk is relative: the rate there, over the rate at all positions."""
    grouped = rows.assign(position=_positions(rows), **risks, **shares).groupby("position")
    table = {"responses": grouped.size(), "median_seconds": grouped["seconds"].median()}
    for name, happened in risks.items():
        table[name] = grouped[name].mean() / happened.mean()
    for name in shares:
        table[name] = grouped[name].mean()
    return pd.DataFrame(table).reset_index()


def _positions(rows: pd.DataFrame) -> pd.Series:
    """From 1 at each interview's first task. A missing row leaves its gap, where the data states positions."""
    stated = rows["position"].astype(float)
    by_interview = stated.groupby("interview")
    after_the_first = stated - by_interview.transform("min")
    return after_the_first.where(stated.notna(), by_interview.cumcount()).astype(int) + 1
