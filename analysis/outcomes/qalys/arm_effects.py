"""The effect of each arm of a trial on each measure of QALYs, as McClure (2020) compares them.

An effect is the arm's coefficient in a least-squares regression, and so its difference from the first arm. An adjusted
effect's regression also holds the baseline value and the user's covariates. Tests hold the figures to R's `lm`.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

from analysis.outcomes.qalys.imputation import pooled
from groundwork.messages import Message, note

KEY_COLUMNS = ["measure", "adjusted", "arm", "against", "people"]
FIGURE_COLUMNS = ["effect", "se", "low", "high", "p", "df"]
PERFECT_FIT = 1e-20  # a residual sum of squares that is only rounding


class Regression(NamedTuple):
    measure: str
    adjusted: bool = False  # for baseline and the covariates


REGRESSIONS = (
    Regression("auc"),
    Regression("cfb"),
    Regression("auc", adjusted=True),
    Regression("gated"),
    Regression("gated", adjusted=True),
)


@dataclass
class _Effects:
    """What one regression gives: a row for each arm but the first, and notes on what it could not do."""

    rows: list[dict[str, object]] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)


def arm_effects(
    people: pd.DataFrame, covariates: pd.DataFrame, arms: list[str]
) -> tuple[pd.DataFrame, list[Message]]:
    """The table of effects against the first of `arms`, and its notes."""
    rows = []
    notes = []
    for regression in REGRESSIONS:
        if people[regression.measure].notna().any():
            effects = _effects(regression, people, covariates, arms)
            rows += effects.rows
            notes += effects.notes
    distinct_notes = list(dict.fromkeys(notes))
    return pd.DataFrame(rows, columns=KEY_COLUMNS + FIGURE_COLUMNS), distinct_notes


def _effects(
    regression: Regression, people: pd.DataFrame, covariates: pd.DataFrame, arms: list[str]
) -> _Effects:
    if regression.adjusted:
        adjusters = pd.concat([people["baseline"], covariates], axis="columns")
    else:
        adjusters = pd.DataFrame(index=people.index)
    used = adjusters.notna().all(axis=1) & people[regression.measure].notna() & (people["arm"] != "")

    reference = arms[0]
    arms_with_qalys = set(people["arm"][used])
    compared = [arm for arm in arms[1:] if arm in arms_with_qalys]
    if reference not in arms_with_qalys or not compared:
        return _no_effects(regression)

    # The columns are the intercept, the adjusters and the arms. The arms come last, so that one of them is what gets
    # dropped if a covariate stands in for it.
    in_arms = [people["arm"] == arm for arm in compared]
    design = np.column_stack([np.ones(len(people)), adjusters, *in_arms])[used]
    design /= np.maximum(np.abs(design).max(axis=0), 1e-300)  # so that a covariate's unit cannot matter
    kept = _independent_columns(design)
    arm_columns = range(design.shape[1] - len(compared), design.shape[1])
    if len(design) <= len(kept) or not all(column in kept for column in arm_columns):
        return _no_effects(regression)

    effects = _Effects()
    for arm in arms:
        if arm not in arms_with_qalys:
            effects.notes.append(
                note("arm_has_no_qalys", "Nobody in {arm} has QALYs, so it has no effect.", arm=arm)
            )
    dropped = [str(name) for column, name in enumerate(adjusters, start=1) if column not in kept]
    if dropped:
        effects.notes.append(
            note(
                "covariate_dropped",
                "Not adjusted for {names}, which is constant or repeats another covariate.",
                names=", ".join(dropped),
            )
        )

    figures = _least_squares(people[regression.measure][used].to_numpy(), design[:, kept])
    for arm, column in zip(compared, arm_columns, strict=True):
        key = {
            "measure": regression.measure,
            "adjusted": regression.adjusted,
            "arm": arm,
            "against": reference,
            "people": len(design),
        }
        effects.rows.append(key | figures[kept.index(column)])
    return effects


def _no_effects(regression: Regression) -> _Effects:
    effect = "adjusted effect" if regression.adjusted else "effect"
    return _Effects(
        notes=[
            note(
                "no_effect",
                "No {effect} on {measure}: too few people have QALYs, or a covariate follows the arm.",
                effect=effect,
                measure=regression.measure,
            )
        ]
    )


def _independent_columns(design: np.ndarray) -> list[int]:
    """The columns that add something to those before them, as R keeps them."""
    kept: list[int] = []
    for column in range(design.shape[1]):
        if np.linalg.matrix_rank(design[:, [*kept, column]]) > len(kept):
            kept.append(column)
    return kept


def _least_squares(measure: np.ndarray, design: np.ndarray) -> list[dict[str, float]]:
    """The FIGURE_COLUMNS of each coefficient."""
    fitted = OLS(measure, design).fit()
    with np.errstate(divide="ignore", invalid="ignore"):  # a perfect fit has no p-value
        intervals = fitted.conf_int()
        p_values = fitted.pvalues
    if fitted.ssr < PERFECT_FIT:
        p_values = np.full(len(p_values), np.nan)
    return [
        {"effect": effect, "se": se, "low": low, "high": high, "p": p, "df": fitted.df_resid}
        for effect, se, (low, high), p in zip(fitted.params, fitted.bse, intervals, p_values, strict=True)
    ]


def pooled_effects(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """One table of effects from those of the imputed datasets. An effect that some dataset lacks is left out."""
    rows = []
    for key, estimates in pd.concat(tables).groupby(KEY_COLUMNS, sort=False):
        if len(estimates) == len(tables):
            figures = pooled(
                estimates["effect"].to_numpy(), estimates["se"].to_numpy(), estimates["df"].mean()
            )
            rows.append(dict(zip(KEY_COLUMNS, key, strict=True)) | figures)
    return pd.DataFrame(rows)
