"""A fitted model, and the value set that it gives."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.estimation.covariance import analytic_covariance
from analysis.estimation.covariates import Covariate
from analysis.estimation.forms import MainEffects
from analysis.estimation.likelihood import Likelihood
from analysis.estimation.misfit import Misfit, misfit_of
from analysis.estimation.newton import Optimum
from analysis.estimation.options import Model
from analysis.estimation.scaling import Scaling
from analysis.estimation.tables import tables_of
from analysis.value_sets.value_set import LOWEST_UTILITY
from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.states import all_states, as_states
from groundwork.arrays import in_blocks
from groundwork.messages import Message, sentences

SAME_OPTIMUM = 0.01  # of the log-likelihood
OfParameters = Callable[[np.ndarray], np.ndarray]


@dataclass
class Fit:
    """What `evenpoint.fit` returns. Users may rely on these:

    coefficients: `term`, `estimate` and `se`, as disutilities. With `rescale` these are as estimated, and
        `rescaled` and `rescaled_se` are on the scale of the values.
    steps: the same for the value lost from each level to the next.
    values: `state`, `value` and `se`, for every state. `scale` is added if it is latent.
    loglik: the log-likelihood; NaN for robust regression.
    notes: what a reader of the results should know.
    tables: further tables, named as the `fit` command names their files: such as `importance`,
        `intervals`, `covariance`, `draws`, `tests` and `classes`.
    """

    likelihood: Likelihood
    optimum: Optimum
    covariance: np.ndarray
    seconds: float = 0.0
    messages: list[Message] = field(default_factory=list)
    starts: tuple[float, ...] = ()  # where each of many starts ended
    asked_for: dict[str, pd.DataFrame] = field(default_factory=dict)  # tables that took further fits

    @property
    def model(self) -> Model:
        return self.likelihood.sample.model

    @property
    def notes(self) -> list[str]:
        return sentences(self.messages)

    @property
    def dataset(self) -> Dataset:
        """What was fitted, after any cleaning."""
        return self.likelihood.sample.dataset

    @property
    def weights(self) -> np.ndarray:
        """For each of the dataset's interviews: 1 or its sampling weight, and 0 if it has no answer in the fit."""
        return self.likelihood.sample.weights

    @property
    def counts(self) -> dict[str, int]:
        """Of the people, and of each kind of answer, as `fit.json` records them."""
        return self.likelihood.sample.counts

    @property
    def people(self) -> int:
        return self.counts["people"]

    @property
    def answers(self) -> int:
        """The cTTO values and choices that the model describes."""
        return self.likelihood.sample.rows

    @property
    def answers_with_anchor(self) -> int:
        """With the cTTO values that only set the scale."""
        return sum(len(part.person) for part in self.likelihood.sample.parts)

    @property
    def covariates(self) -> list[Covariate]:
        return self.likelihood.sample.covariates

    @property
    def fingerprint(self) -> str:
        """The same for fits whose likelihoods compare: those with the same rows, weights, censoring and intervals."""
        return self.likelihood.sample.fingerprint()

    @property
    def robust_weights(self) -> np.ndarray | None:
        """The weight that robust regression gave each of the dataset's main tasks."""
        return self.likelihood.robust_weights(self.optimum.parameters)

    @property
    def loglik(self) -> float:
        """NaN for robust regression."""
        return self.likelihood.loglik_of_answers(self.optimum)

    @property
    def is_latent(self) -> bool:
        return self.model.data == "dce" and not self.model.anchor

    @property
    def best_starts(self) -> np.ndarray:
        """Whether each start reached this optimum."""
        return np.array(self.starts) > self.loglik - SAME_OPTIMUM

    @cached_property
    def scaling(self) -> Scaling:
        return Scaling(self.likelihood.of_one_class)

    @property
    def form(self) -> MainEffects:
        """The value set's."""
        return self.scaling.form

    def decrements(self, parameters: np.ndarray) -> np.ndarray:
        """For each of the form's columns, what it takes off the value: the mean over any classes."""
        classes = self.likelihood.classes(parameters)
        return np.sum([share * self.scaling.decrements(own) for share, own in classes], axis=0)

    def _jacobian(self, function: OfParameters) -> np.ndarray:
        """A tiny imaginary step gives exact derivatives."""
        at = self.optimum.parameters
        return np.array([function(at + 1e-20j * unit).imag * 1e20 for unit in np.eye(len(at))]).T

    def _with_covariance(self, function: OfParameters) -> tuple[np.ndarray, np.ndarray]:
        jacobian = self._jacobian(function)
        return function(self.optimum.parameters), jacobian @ self.covariance @ jacobian.T

    def pulls(self) -> np.ndarray:
        """For each person, how far their answers move the decrements."""
        scores, weights = self.likelihood.scores(self.optimum.parameters, by_person=True)
        bread = analytic_covariance(self.likelihood, self.optimum, "information")
        return scores * weights[:, None] @ bread @ self._jacobian(self.decrements).T

    def estimates(self, terms: Sequence[str], function: OfParameters) -> pd.DataFrame:
        estimates, covariance = self._with_covariance(function)
        return pd.DataFrame({"term": terms, "estimate": estimates, "se": _errors(covariance.diagonal())})

    @cached_property
    def value_set(self) -> tuple[np.ndarray, np.ndarray]:
        """The decrements and their covariance."""
        return self._with_covariance(self.decrements)

    @property
    def coefficients(self) -> pd.DataFrame:
        """Disutilities: as estimated, except that anchored choices are put on the QALY scale."""
        if self.model.classes > 1:
            return self._coefficients_by_class()
        table = self.estimates(self.scaling.names, self.scaling.reported)
        if not self.model.rescale:
            return table
        is_in_values = (table.index < self.likelihood.of_form) & (table["term"] != "INTERCEPT")
        return self.estimates(self.scaling.names, lambda parameters: parameters).assign(
            rescaled=table["estimate"].where(is_in_values), rescaled_se=table["se"].where(is_in_values)
        )

    def _coefficients_by_class(self) -> pd.DataFrame:
        def figures(parameters: np.ndarray) -> np.ndarray:
            classes = self.likelihood.classes(parameters)
            of_each = (np.append(share, self.scaling.reported(own)) for share, own in classes)
            return np.concatenate([self.decrements(parameters), *of_each])

        of_each = (
            f"CLASS{k + 1}_{name}"
            for k in range(self.model.classes)
            for name in ("SHARE", *self.scaling.names)
        )
        return self.estimates([*self.form.columns, *of_each], figures)

    @property
    def steps(self) -> pd.DataFrame:
        """The value lost from each level to the next."""
        form, (decrements, covariance) = self.form, self.value_set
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
        design, (decrements, covariance) = self.form.design(states), self.value_set
        return 1 - design @ decrements, _errors(np.einsum("ij,ij->i", design @ covariance, design))

    @property
    def values(self) -> pd.DataFrame:
        states = all_states(self.form.instrument)
        values, errors = in_blocks(lambda part: np.column_stack(self.predict(part)), states).T
        table = pd.DataFrame({"state": as_states(states), "value": values, "se": errors})
        if self.is_latent or values.min() < LOWEST_UTILITY:
            table["scale"] = "latent" if self.is_latent else "utility"
        return table

    @cached_property
    def misfit(self) -> Misfit | None:
        if self.is_latent:
            return None
        form, decrements = self.form, self.value_set[0]
        if self.model.anchor:  # the cTTO values set only the scale, and a mapping's constant
            freedom = np.column_stack([decrements, *np.eye(len(decrements))[-1:][: self.model.intercept]])
        else:
            freedom = form.jacobian(self.optimum.parameters[: self.likelihood.of_form])
        return misfit_of(self.likelihood.sample.dataset, form, freedom)

    def errors_with_misfit(self, states: np.ndarray) -> np.ndarray:
        """Full health has none."""
        assert self.misfit
        design, covariance = self.form.design(states), self.value_set[1] + self.misfit.covariance
        own = self.misfit.restricted_sd**2 * (states > 1).any(axis=1)
        return _errors(np.einsum("ij,ij->i", design @ covariance, design) + own)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        return tables_of(self) | self.asked_for

    @property
    def criteria(self) -> dict[str, float]:
        """BIC's n is the number of answers. A step that a constraint holds at 0 is no free parameter."""
        binding = self.likelihood.binding_constraints(self.optimum.parameters)
        held = int(np.linalg.matrix_rank(binding)) if len(binding) else 0
        free, rows = (
            len(self.likelihood.names) - self.likelihood.of_anchor - held,
            self.likelihood.sample.rows,
        )
        return {
            "parameters": free,
            "n": rows,
            "aic": 2 * free - 2 * self.loglik,
            "bic": math.log(rows) * free - 2 * self.loglik,
        }


def _errors(variances: np.ndarray) -> np.ndarray:
    return np.sqrt(np.maximum(variances, 0))
