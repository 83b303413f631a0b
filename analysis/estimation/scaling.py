"""From the parameters of one class of people to their value set, and to the coefficients that are reported."""

import numpy as np

from analysis.estimation.forms import form_for
from analysis.estimation.likelihood import Likelihood
from analysis.estimation.mapping import Line
from analysis.estimation.sample import Sample


class Scaling:
    """Everything here takes complex parameters too, for the delta method."""

    def __init__(self, sample: Sample, likelihood: Likelihood) -> None:
        self._likelihood = likelihood
        self._model = sample.model
        self._mapping = sample.mapping
        self.form = likelihood.form
        self.names = likelihood.names
        if self._mapping:
            # The value set gains the line's constant, and the states' means give way to its slope.
            self.form = form_for(likelihood.form.instrument, self._model)
            self._of_choices = slice(likelihood.of_form.stop, likelihood.parameter_count)
            self.names = [*self.form.names, *likelihood.names[self._of_choices], "MAPPING_SLOPE"]

    def coefficients(self, parameters: np.ndarray) -> np.ndarray:
        """Of the form's columns, before any scaling."""
        return self._likelihood.form.coefficients(parameters[self._likelihood.of_form])

    def _named(self, parameters: np.ndarray, name: str) -> float:
        return parameters[self._likelihood.names.index(name)]

    def _line(self, parameters: np.ndarray) -> Line:
        assert self._mapping
        return self._mapping.line(self.coefficients(parameters), parameters, self._model.intercept)

    def divisor(self, parameters: np.ndarray) -> float:
        """What the coefficients are divided by to give the value set."""
        if self._mapping:
            return 1 / self._line(parameters).slope
        if self._model.anchor == "worst-state":
            (worst,) = self.form.design(np.array([self.form.instrument.levels]))
            return worst @ self.coefficients(parameters) / self._named(parameters, "WORST_TTO")
        if self._model.is_anchored_on_dead:
            return self._named(parameters, "DEAD")
        if self._model.rescale:
            return 1 - self._named(parameters, "INTERCEPT")
        return 1.0

    def decrements(self, parameters: np.ndarray) -> np.ndarray:
        """For each of the form's columns, what it takes off the value. Any intercept is the last of them."""
        decrements = self.coefficients(parameters) / self.divisor(parameters)
        if self._mapping and self._model.intercept:
            return np.append(decrements, self._line(parameters).constant)
        if self._model.rescale:  # the divisor has taken the intercept up
            decrements[-1] = 0
        return decrements

    def reported(self, parameters: np.ndarray) -> np.ndarray:
        """What `names` name, on the scale of the values."""
        likelihood = self._likelihood
        reported = parameters.copy()
        is_a_loss = np.zeros(len(parameters), bool)
        is_a_loss[likelihood.of_form] = likelihood.form.is_a_loss
        for placed in likelihood.placed:
            reported[placed.own] = placed.part.as_reported(parameters[placed.own])
            is_a_loss[placed.own] = placed.part.is_a_loss()
        reported[is_a_loss] /= self.divisor(parameters)
        if not self._mapping:
            return reported
        line = self._line(parameters)
        constant = [line.constant] if self._model.intercept else []
        return np.concatenate(
            [reported[likelihood.of_form], constant, reported[self._of_choices], [line.slope]]
        )
