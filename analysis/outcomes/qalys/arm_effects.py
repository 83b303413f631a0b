"""The effect of each arm on each measure of QALYs, by least squares."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

from analysis.outcomes.qalys.imputation import pooled

NAMING = ["measure", "adjusted", "arm", "against", "people"]
FIGURES = ["effect", "se", "low", "high", "p"]
PERFECT = 1e-20  # a residual sum of squares that is only rounding


class Effect(NamedTuple):
    measure: str
    adjusted: bool = False  # for baseline and the covariates


EFFECTS = (
    Effect("auc"),
    Effect("cfb"),
    Effect("auc", adjusted=True),
    Effect("gated"),
    Effect("gated", adjusted=True),
)


def _independent(x: np.ndarray) -> list[int]:
    """The columns that add something to those before them, as R keeps them."""
    kept: list[int] = []
    for column in range(x.shape[1]):
        if np.linalg.matrix_rank(x[:, [*kept, column]]) > len(kept):
            kept.append(column)
    return kept


def arm_effects(
    people: pd.DataFrame, covariates: pd.DataFrame, arms: list[str]
) -> tuple[pd.DataFrame, list[str]]:
    """Against the first arm. A constant covariate drops out; one that stands in for an arm leaves no effect."""
    rows, notes = [], []
    for measure, adjusted in (effect for effect in EFFECTS if people[effect.measure].notna().any()):
        held = pd.concat([people["baseline"], covariates], axis="columns") if adjusted else people[[]]
        used = held.notna().all(axis=1) & people[measure].notna() & (people["arm"] != "")
        with_qalys = set(people["arm"][used])
        present = [arm for arm in arms if arm in with_qalys]
        others = present[1:] if present[:1] == arms[:1] else []
        x = np.column_stack([np.ones(len(people)), held, *(people["arm"] == arm for arm in others)])[used]
        x /= np.maximum(np.abs(x).max(axis=0, initial=0), 1e-300)  # so that a covariate's unit cannot matter
        kept = _independent(x) if others else []
        if not others or len(x) <= len(kept) or kept[-len(others)] != x.shape[1] - len(others):
            effect = "adjusted effect" if adjusted else "effect"
            notes.append(
                f"No {effect} on {measure}: too few people have QALYs, or a covariate follows the arm."
            )
            continue
        notes += [f"Nobody in {arm} has QALYs, so it has no effect." for arm in arms if arm not in present]
        if dropped := [str(name) for place, name in enumerate(held, 1) if place not in kept]:
            notes.append(
                f"Not adjusted for {', '.join(dropped)}, which is constant or repeats another covariate."
            )
        fitted = OLS(people[measure][used].to_numpy(), x[:, kept]).fit()
        with np.errstate(divide="ignore", invalid="ignore"):  # a perfect fit has no p-value
            figures = np.column_stack([fitted.params, fitted.bse, fitted.conf_int(), fitted.pvalues])
        if fitted.ssr < PERFECT:
            figures[:, -1] = np.nan
        rows += [
            (measure, adjusted, arm, arms[0], len(x), *own, fitted.df_resid)
            for arm, own in zip(others, figures[-len(others) :], strict=True)
        ]
    return pd.DataFrame(rows, columns=[*NAMING, *FIGURES, "df"]), list(dict.fromkeys(notes))


def pooled_effects(each: list[pd.DataFrame]) -> pd.DataFrame:
    """From the effects in each imputed dataset."""
    return pd.DataFrame(
        dict(zip(NAMING, naming, strict=True))
        | pooled(own["effect"].to_numpy(), own["se"].to_numpy(), own["df"].mean())
        for naming, own in pd.concat(each).groupby(NAMING, sort=False)
        if len(own) == len(each)
    )
