"""For the QC report: how the values would move without the people whom a cleaning rule removes. No Django.

Leaving out people who answer at random mostly makes every coefficient of a logit larger, which is no change in the
values. So each fit is put on the same scale before it is compared.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.estimation.fitting import fit_model, refit
from analysis.estimation.mapping import FEWEST_STATES, FEWEST_VALUES
from analysis.estimation.options import Model
from analysis.estimation.result import Fit
from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.states import as_levels, typical_states
from groundwork.errors import InputError

DRAWS = 200  # for the change that chance would give


@dataclass(frozen=True)
class RuleEffects:
    is_on_ctto: bool  # otherwise the scale runs from 0 for the worst state to 1 for full health
    people: int
    worst_value: float
    shifts: pd.DataFrame  # a row for each rule that removes someone


class _Scale:
    """A line through the origin, from a logit's disutilities of some states to those that they should have."""

    def __init__(self, fit: Fit) -> None:
        instrument = fit.dataset.protocol.instrument
        by_state = fit.dataset.main_tasks.groupby("state")["value"].agg(["size", "mean"])
        means = by_state["mean"][by_state["size"] >= FEWEST_VALUES]
        self.is_on_ctto = len(means) >= FEWEST_STATES
        if not self.is_on_ctto:
            means = pd.Series({instrument.worst: 0.0})
        self._anchors = fit.form.design(as_levels(means.index, instrument))
        self._disutilities = 1 - means.to_numpy()
        self._states = fit.form.design(np.vstack([typical_states(instrument), instrument.levels]))

    def slope(self, decrements: np.ndarray) -> float:
        latent = self._anchors @ decrements
        return float(latent @ self._disutilities / (latent @ latent))

    def values(self, decrements: np.ndarray) -> np.ndarray:
        """Of the instrument's states. The last is the worst."""
        return 1 - self.slope(decrements) * (self._states @ decrements)


def rule_effects(dataset: Dataset, removed_by: Mapping[str, pd.Index]) -> RuleEffects:
    """From a main-effects logit. `removed_by` has each rule's interviews, which lose their choices and keep any cTTO.

    Raises InputError where the logit cannot be fitted with everyone.
    """
    fit = fit_model(dataset, Model(data="dce"))
    scale = _Scale(fit)
    if scale.slope(fit.value_set.values) <= 0:
        raise InputError("The choices do not favour the better states, so they give no values.")
    values = scale.values(fit.value_set.values)
    sampling_error = _mean_sampling_error(fit, scale)

    rows = []
    for rule, removed in removed_by.items():
        if removed.empty:
            continue
        left = fit.people - len(removed)
        decrements = None
        if left:
            decrements = refit(fit, ~dataset.interviews["interview"].isin(removed).to_numpy())
        row: dict[str, object] = {"rule": rule, "removed": len(removed)}
        if decrements is not None and scale.slope(decrements) > 0:
            shift = scale.values(decrements) - values
            row |= {
                "mean_shift": np.abs(shift[:-1]).mean(),
                # A random part of a sample differs from the whole by this much of the whole's own error.
                "by_chance": sampling_error * math.sqrt(len(removed) / left),
                "largest_shift": np.abs(shift).max(),
                "worst_state_shift": shift[-1],
            }
        rows.append(row)
    columns = ["rule", "removed", "mean_shift", "by_chance", "largest_shift", "worst_state_shift"]
    return RuleEffects(scale.is_on_ctto, fit.people, float(values[-1]), pd.DataFrame(rows, columns=columns))


def _mean_sampling_error(fit: Fit, scale: _Scale) -> float:
    """How far the sampling of the choices puts a state's value out, on average and whichever way."""
    decrements, covariance = fit.value_set
    draws = np.random.default_rng(0).multivariate_normal(decrements, covariance, DRAWS, check_valid="ignore")
    values = scale.values(decrements)
    return float(np.mean([np.abs(scale.values(draw) - values)[:-1].mean() for draw in draws]))
