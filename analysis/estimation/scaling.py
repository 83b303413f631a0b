"""From the parameters of one class of people to their value set, and to the coefficients that are reported."""

from typing import Any

import numpy as np

from analysis.estimation.forms import form_for
from analysis.estimation.likelihood import Likelihood
from analysis.estimation.mapping import StateMeans
from analysis.estimation.mixed_logit import MixedLogitPart


class Scaling:
    """Everything here takes complex parameters too, for the delta method."""

    def __init__(self, likelihood: Likelihood) -> None:
        self._likelihood, sample = likelihood, likelihood.sample
        self._model, self._of_form = sample.model, likelihood.of_form
        self.mapping = sample.anchor if isinstance(sample.anchor, StateMeans) else None
        self._mixed = first if isinstance(first := sample.parts[0], MixedLogitPart) else None
        self.form, self.names = likelihood.form, likelihood.names
        if self.mapping:
            self.form = form_for(likelihood.form.instrument, self._model)
            self.names = [
                *self.form.names,
                *likelihood.names[self._of_form : -likelihood.of_anchor],
                "MAPPING_SLOPE",
            ]

    def coefficients(self, parameters: np.ndarray) -> np.ndarray:
        """Of the form's columns, before any scaling."""
        return self._likelihood.form.coefficients(parameters[: self._of_form])

    def _line(self, parameters: np.ndarray) -> np.ndarray:
        assert self.mapping
        return self.mapping.line(self.coefficients(parameters), parameters, self._model.intercept)

    def divisor(self, parameters: np.ndarray) -> Any:
        """What the coefficients are divided by to give the value set."""
        names, anchor = self._likelihood.names, self._model.anchor
        if anchor == "mapping":
            return 1 / self._line(parameters)[0]
        if anchor == "worst-state":
            worst = self.form.design(np.array([self.form.instrument.levels]))[0]
            return worst @ self.coefficients(parameters) / parameters[names.index("WORST_TTO")]
        if anchor:
            return parameters[names.index("DEAD")]
        return 1 - parameters[names.index("INTERCEPT")] if self._model.rescale else 1.0

    def decrements(self, parameters: np.ndarray) -> np.ndarray:
        """For each of the form's columns, what it takes off the value."""
        decrements = self.coefficients(parameters) / self.divisor(parameters)
        if self.mapping and self._model.intercept:
            return np.append(decrements, self._line(parameters)[1])
        return np.append(decrements[:-1], 0) if self._model.rescale else decrements

    def reported(self, parameters: np.ndarray) -> np.ndarray:
        """What `names` name, on the scale of the values."""
        own, is_scaled = parameters.copy(), np.zeros(len(parameters), bool)
        is_scaled[: self._of_form] = self._likelihood.form.is_a_loss
        if self._mixed:
            spreads = slice(self._of_form, self._of_form + len(self._mixed.own_names))
            own[spreads] = self._mixed.spreads(own[spreads])
            is_scaled[spreads][: len(self._mixed.terms)] = True
        own[is_scaled] /= self.divisor(parameters)
        if not self.mapping:
            return own
        slope, constant = self._line(parameters)
        of_form, of_choices = own[: self._of_form], own[self._of_form : -self._likelihood.of_anchor]
        return np.concatenate([of_form, [constant] * self._model.intercept, of_choices, [slope]])
