"""A fitted model, and the value set that it gives."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.estimation.covariance import analytic_covariance
from analysis.estimation.covariates import Covariate
from analysis.estimation.forms import MainEffects
from analysis.estimation.likelihood import Likelihood, PeopleClass
from analysis.estimation.mapping import StateMeans
from analysis.estimation.misfit import Misfit, misfit_of
from analysis.estimation.newton import Optimum
from analysis.estimation.options import Model
from analysis.estimation.sample import Sample
from analysis.estimation.scaling import Scaling
from analysis.estimation.tables import tables_of
from analysis.value_sets.value_set import LOWEST_UTILITY
from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.states import all_states, as_states
from groundwork.arrays import in_blocks
from groundwork.messages import Message, sentences

SAME_OPTIMUM = 0.01  # of the log-likelihood
OfParameters = Callable[[np.ndarray], np.ndarray]


class Estimates(NamedTuple):
    values: np.ndarray
    covariance: np.ndarray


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

    sample: Sample
    likelihood: Likelihood
    optimum: Optimum
    covariance: np.ndarray
    seconds: float = 0.0
    messages: list[Message] = field(default_factory=list)
    starts: tuple[float, ...] = ()  # where each of many starts ended
    asked_for: dict[str, pd.DataFrame] = field(default_factory=dict)  # tables that took further fits

    @property
    def model(self) -> Model:
        return self.sample.model

    @property
    def notes(self) -> list[str]:
        return sentences(self.messages)

    @property
    def dataset(self) -> Dataset:
        """What was fitted, after any cleaning."""
        return self.sample.dataset

    @property
    def weights(self) -> np.ndarray:
        """For each of the dataset's interviews: 1 or its sampling weight, and 0 if it has no answer in the fit."""
        return self.sample.weights

    @property
    def counts(self) -> dict[str, int]:
        """Of the people, and of each kind of answer, as `fit.json` records them."""
        return self.sample.counts

    @property
    def people(self) -> int:
        return self.counts["people"]

    @property
    def answers(self) -> int:
        """The cTTO values and choices that the model describes."""
        return self.sample.rows

    @property
    def answers_with_anchor(self) -> int:
        """With the cTTO values that only set the scale."""
        return sum(len(part.person) for part in self.sample.parts)

    @property
    def covariates(self) -> list[Covariate]:
        return self.sample.covariates

    @property
    def fingerprint(self) -> str:
        """The same for fits whose likelihoods compare: those with the same rows, weights, censoring and intervals."""
        return self.sample.fingerprint()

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
        return self.model.is_latent

    @property
    def mapping(self) -> StateMeans | None:
        return self.sample.mapping

    @property
    def classes(self) -> list[PeopleClass]:
        """There is one, unless the model has latent classes."""
        return self.likelihood.classes(self.optimum.parameters)

    @property
    def best_starts(self) -> np.ndarray:
        """Whether each start reached this optimum."""
        return np.array(self.starts) > self.loglik - SAME_OPTIMUM

    @cached_property
    def scaling(self) -> Scaling:
        return Scaling(self.sample, self.likelihood.of_one_class)

    @property
    def form(self) -> MainEffects:
        """The value set's."""
        return self.scaling.form

    def decrements(self, parameters: np.ndarray) -> np.ndarray:
        """For each of the form's columns, what it takes off the value: the mean over any classes."""
        classes = self.likelihood.classes(parameters)
        return np.sum(
            [people.share * self.scaling.decrements(people.parameters) for people in classes], axis=0
        )

    def _jacobian(self, function: OfParameters) -> np.ndarray:
        """A tiny imaginary step gives exact derivatives."""
        at = self.optimum.parameters
        return np.array([function(at + 1e-20j * unit).imag * 1e20 for unit in np.eye(len(at))]).T

    def _with_covariance(self, function: OfParameters) -> Estimates:
        """By the delta method."""
        jacobian = self._jacobian(function)
        return Estimates(function(self.optimum.parameters), jacobian @ self.covariance @ jacobian.T)

    def pulls(self) -> np.ndarray:
        """For each person, how far their answers move the decrements."""
        scores, weights = self.likelihood.scores(self.optimum.parameters, by_person=True)
        bread = analytic_covariance(self.likelihood, self.optimum, "information")
        return scores * weights[:, None] @ bread @ self._jacobian(self.decrements).T

    def estimates(self, terms: Sequence[str], function: OfParameters) -> pd.DataFrame:
        estimates, covariance = self._with_covariance(function)
        return pd.DataFrame({"term": terms, "estimate": estimates, "se": _errors(covariance.diagonal())})

    @cached_property
    def value_set(self) -> Estimates:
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
        is_in_values = (table.index < self.likelihood.of_form.stop) & (table["term"] != "INTERCEPT")
        return self.estimates(self.scaling.names, lambda parameters: parameters).assign(
            rescaled=table["estimate"].where(is_in_values), rescaled_se=table["se"].where(is_in_values)
        )

    def _coefficients_by_class(self) -> pd.DataFrame:
        """The mean value set, and then each class's share and coefficients."""

        def figures(parameters: np.ndarray) -> np.ndarray:
            blocks = [self.decrements(parameters)]
            for people in self.likelihood.classes(parameters):
                blocks.append(np.append(people.share, self.scaling.reported(people.parameters)))
            return np.concatenate(blocks)

        terms = list(self.form.columns)
        for number in range(1, self.model.classes + 1):
            terms += [f"CLASS{number}_{name}" for name in ("SHARE", *self.scaling.names)]
        return self.estimates(terms, figures)

    @property
    def steps(self) -> pd.DataFrame:
        """The value lost from each level to the next."""
        form = self.form
        decrements, covariance = self.value_set
        steps = form.steps()
        errors = _errors((steps @ covariance @ steps.T).diagonal())
        return pd.DataFrame(
            {
                "term": form.columns[: form.effects],
                "estimate": (steps @ decrements).round(8) + 0.0,  # adding 0 turns −0 into 0
                "se": errors,
            }
        )

    def predict(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The value and its standard error, for each row of levels."""
        design = self.form.design(states)
        decrements, covariance = self.value_set
        return 1 - design @ decrements, _errors(_variances(design, covariance))

    @property
    def values(self) -> pd.DataFrame:
        states = all_states(self.form.instrument)
        values, errors = in_blocks(lambda part: np.column_stack(self.predict(part)), states).T
        table = pd.DataFrame({"state": as_states(states), "value": values, "se": errors})
        if self.is_latent:
            table["scale"] = "latent"
        elif values.min() < LOWEST_UTILITY:  # or else a reader of the file would take it for latent
            table["scale"] = "utility"
        return table

    @cached_property
    def misfit(self) -> Misfit | None:
        if self.is_latent:
            return None
        return misfit_of(self.dataset, self.form, self._ways_ctto_moves_decrements())

    def _ways_ctto_moves_decrements(self) -> np.ndarray:
        """A column for each."""
        if not self.model.anchor:
            return self.form.jacobian(self.optimum.parameters[self.likelihood.of_form])
        decrements = self.value_set.values
        ways = [decrements]  # an anchor's values set the scale
        if self.model.intercept:  # and a mapping's constant, which is last
            ways.append(np.eye(len(decrements))[-1])
        return np.column_stack(ways)

    def errors_with_misfit(self, states: np.ndarray) -> np.ndarray:
        """Full health has none."""
        assert self.misfit
        covariance = self.value_set.covariance + self.misfit.covariance
        is_impaired = (states > 1).any(axis=1)
        of_the_state_itself = np.where(is_impaired, self.misfit.restricted_sd**2, 0)
        return _errors(_variances(self.form.design(states), covariance) + of_the_state_itself)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        return tables_of(self) | self.asked_for

    @property
    def criteria(self) -> dict[str, float]:
        """BIC's n is the number of answers. A step that a constraint holds at 0 is no free parameter."""
        binding = self.likelihood.binding_constraints(self.optimum.parameters)
        held = int(np.linalg.matrix_rank(binding)) if len(binding) else 0
        free = self.likelihood.parameter_count - held
        rows = self.answers
        return {
            "parameters": free,
            "n": rows,
            "aic": 2 * free - 2 * self.loglik,
            "bic": math.log(rows) * free - 2 * self.loglik,
        }


def _variances(design: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    """Of each row of the design times the coefficients."""
    return np.einsum("ij,ij->i", design @ covariance, design)


def _errors(variances: np.ndarray) -> np.ndarray:
    return np.sqrt(np.maximum(variances, 0))
