"""A fitted model, and the value set that it gives."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from analysis.estimation.covariance import binding_constraints
from analysis.estimation.likelihood import Likelihood
from analysis.estimation.newton import Optimum
from analysis.estimation.options import Model
from analysis.value_sets.value_set import LOWEST_UTILITY
from fieldwork.protocol.states import all_states, as_states
from groundwork.arrays import in_blocks


@dataclass
class Fit:
    """What `evenpoint.fit` returns. Users may rely on these:

    coefficients: `term`, `estimate` and `se`, as disutilities. With `rescale` these are as estimated, and
        `rescaled` and `rescaled_se` are on the scale of the values.
    steps: the same for the value lost from each level to the next.
    values: `state`, `value` and `se`, for every state. `scale` is added if it is latent.
    loglik: the log-likelihood; NaN for robust regression.
    notes: what a reader of the results should know.
    """

    likelihood: Likelihood
    optimum: Optimum
    covariance: np.ndarray
    seconds: float = 0.0
    notes: list[str] = field(default_factory=list)

    @property
    def model(self) -> Model:
        return self.likelihood.sample.model

    @property
    def loglik(self) -> float:
        """NaN for robust regression."""
        return self.likelihood.loglik_of_answers(self.optimum)

    @property
    def is_latent(self) -> bool:
        return self.model.data == "dce" and not self.model.anchor

    def divisor(self, parameters: np.ndarray) -> Any:
        """What the coefficients are divided by to give the value set."""
        form, names, anchor = self.likelihood.form, self.likelihood.names, self.model.anchor
        if anchor == "worst-state":
            worst = form.design(np.array([form.instrument.levels]))[0]
            return (
                worst
                @ form.coefficients(parameters[: len(form.names)])
                / parameters[names.index("WORST_TTO")]
            )
        if anchor:
            return parameters[names.index("DEAD")]
        return 1 - parameters[names.index("INTERCEPT")] if self.model.rescale else 1.0

    def decrements(self, parameters: np.ndarray) -> np.ndarray:
        """For each of the form's columns, what it takes off the value."""
        form = self.likelihood.form
        decrements = form.coefficients(parameters[: len(form.names)]) / self.divisor(parameters)
        return np.append(decrements[:-1], 0) if self.model.rescale else decrements

    def _with_covariance(self, function: Any) -> tuple[np.ndarray, np.ndarray]:
        """The delta method. A tiny imaginary step gives exact derivatives."""
        at = self.optimum.parameters
        jacobian = np.array([function(at + 1e-20j * unit).imag * 1e20 for unit in np.eye(len(at))]).T
        return function(at), jacobian @ self.covariance @ jacobian.T

    @cached_property
    def value_set(self) -> tuple[np.ndarray, np.ndarray]:
        """The decrements and their covariance."""
        return self._with_covariance(self.decrements)

    def _divided(self, parameters: np.ndarray) -> np.ndarray:
        is_a_share = [
            name[0] == "L" and name[1:].isdecimal() and self.model.form == "cale"
            for name in self.likelihood.names
        ]
        is_scaled = (np.arange(len(parameters)) < self.likelihood.of_form) & ~np.array(is_a_share)
        return np.where(is_scaled, parameters / self.divisor(parameters), parameters)

    @property
    def coefficients(self) -> pd.DataFrame:
        """Disutilities: as estimated, except that anchored choices are put on the QALY scale."""
        estimates, covariance = (
            self._with_covariance(self._divided)
            if self.model.anchor
            else (self.optimum.parameters, self.covariance)
        )
        names = self.likelihood.names
        table = pd.DataFrame({"term": names, "estimate": estimates, "se": _errors(covariance.diagonal())})
        if self.model.rescale:
            estimates, covariance = self._with_covariance(self._divided)
            is_in_values = (table.index < self.likelihood.of_form) & (table["term"] != "INTERCEPT")
            table["rescaled"] = np.where(is_in_values, estimates, np.nan)
            table["rescaled_se"] = np.where(is_in_values, _errors(covariance.diagonal()), np.nan)
        return table

    @property
    def steps(self) -> pd.DataFrame:
        """The value lost from each level to the next."""
        form, (decrements, covariance) = self.likelihood.form, self.value_set
        steps = form.steps()
        errors = _errors((steps @ covariance @ steps.T).diagonal())
        return pd.DataFrame(
            {
                "term": form.columns[: form.effects],
                "estimate": (steps @ decrements).round(8) + 0.0,
                "se": errors,
            }
        )

    def predict(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The value and its standard error, for each row of levels."""
        design, (decrements, covariance) = self.likelihood.form.design(states), self.value_set
        return 1 - design @ decrements, _errors(np.einsum("ij,ij->i", design @ covariance, design))

    @property
    def values(self) -> pd.DataFrame:
        states = all_states(self.likelihood.form.instrument)
        values, errors = in_blocks(lambda part: np.column_stack(self.predict(part)), states).T
        table = pd.DataFrame({"state": as_states(states), "value": values, "se": errors})
        if self.is_latent or values.min() < LOWEST_UTILITY:
            table["scale"] = "latent" if self.is_latent else "utility"
        return table

    @property
    def criteria(self) -> dict[str, float]:
        """BIC's n is the number of answers. A step that a constraint holds at 0 is no free parameter."""
        binding = binding_constraints(self.likelihood, self.optimum.parameters)
        held = int(np.linalg.matrix_rank(binding)) if len(binding) else 0
        free, rows = len(self.likelihood.names) - held, self.likelihood.sample.rows
        if self.model.anchor == "worst-state":
            free -= 1  # that mean is no part of the choices' likelihood
        return {
            "parameters": free,
            "n": rows,
            "aic": 2 * free - 2 * self.loglik,
            "bic": math.log(rows) * free - 2 * self.loglik,
        }


def _errors(variances: np.ndarray) -> np.ndarray:
    return np.sqrt(np.maximum(variances, 0))
