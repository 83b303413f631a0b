"""The mean disutility of a state: its columns, and how the parameters give their coefficients."""

import numpy as np

from analysis.estimation.options import Model
from analysis.value_sets.terms import parse_term
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import dummies, term_names
from groundwork.errors import InputError
from groundwork.messages import Option, problem


class MainEffects:
    """disutility = Σ β[dimension, level] + Σ β[term] × term, with 0 at level 1.

    The parameters are the coefficients.
    """

    def __init__(self, instrument: Instrument, model: Model) -> None:
        self.instrument = instrument
        if "INTERCEPT" in model.terms:
            raise InputError(
                problem(
                    "intercept_as_term",
                    "Ask for an intercept with {intercept}, not under {terms}.",
                    intercept=Option("intercept"),
                    terms=Option("terms"),
                )
            )
        self.extras = [parse_term(name, instrument) for name in model.terms]
        for term in self.extras:
            if term.of(np.ones((1, len(instrument.levels)), int)).any():
                raise InputError(
                    f"The term {term.name} applies to full health, whose value a fit holds at 1."
                )
        if model.intercept:
            self.extras.append(parse_term("INTERCEPT", instrument))
        self.effects = len(term_names(instrument))
        self.columns = [*term_names(instrument), *(term.name for term in self.extras)]
        self.names = self.columns
        self.is_a_loss = np.ones(len(self.names), bool)  # and so changes with the scale, as a share does not

    def design(self, states: np.ndarray) -> np.ndarray:
        return np.column_stack([dummies(states, self.instrument), *(term.of(states) for term in self.extras)])

    def coefficients(self, parameters: np.ndarray) -> np.ndarray:
        return parameters

    def jacobian(self, parameters: np.ndarray) -> np.ndarray:
        return np.eye(len(self.columns))

    def curvature(self, gradient: np.ndarray) -> np.ndarray | float:
        """What the coefficients' second derivatives add to the Hessian."""
        return 0.0

    def nearest(self, coefficients: np.ndarray) -> np.ndarray:
        """Starting values."""
        return coefficients

    def steps(self) -> np.ndarray:
        """The matrix that turns coefficients into the steps between neighbouring levels."""
        steps = np.eye(self.effects, len(self.columns)) - np.eye(self.effects, len(self.columns), -1)
        firsts = np.cumsum([levels - 1 for levels in self.instrument.levels[:-1]])
        steps[firsts, firsts - 1] = 0
        return steps

    def monotone(self) -> tuple[np.ndarray, np.ndarray]:
        """A and c such that A @ parameters >= c means that no step is below 0."""
        return self.steps(), np.zeros(self.effects)


class Cale(MainEffects):
    """Cross-attribute level effects: β[dimension, level] = weight[dimension] × share[level].

    The top level's share is 1. The parameters are the weights, the shares of the levels between, and the terms.
    """

    def __init__(self, instrument: Instrument, model: Model) -> None:
        super().__init__(instrument, model)
        if len(set(instrument.levels)) > 1:
            raise InputError(
                problem(
                    "cale_needs_equal_levels",
                    "{form} shares the levels among the dimensions, so each needs as many levels.",
                    form=Option("form", "cale"),
                )
            )
        self._dimensions, self._inner = len(instrument.levels), instrument.levels[0] - 2
        self._own = self._dimensions + self._inner
        levels = [f"L{level + 2}" for level in range(self._inner)]
        self.names = [*(code.upper() for code in instrument.codes), *levels, *self.columns[self.effects :]]
        self.is_a_loss = ~np.isin(np.arange(len(self.names)), range(self._dimensions, self._own))

    def _factors(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return parameters[: self._dimensions], np.append(parameters[self._dimensions : self._own], 1)

    def coefficients(self, parameters: np.ndarray) -> np.ndarray:
        return np.concatenate([np.outer(*self._factors(parameters)).ravel(), parameters[self._own :]])

    def jacobian(self, parameters: np.ndarray) -> np.ndarray:
        weights, levels = self._factors(parameters)
        jacobian = np.zeros((len(self.columns), len(self.names)))
        jacobian[: self.effects, : self._dimensions] = np.kron(np.eye(self._dimensions), levels[:, None])
        jacobian[: self.effects, self._dimensions : self._own] = np.kron(
            weights[:, None], np.eye(len(levels), self._inner)
        )
        jacobian[self.effects :, self._own :] = np.eye(len(self.extras))
        return jacobian

    def curvature(self, gradient: np.ndarray) -> np.ndarray:
        upper = np.zeros((len(self.names), len(self.names)))
        upper[: self._dimensions, self._dimensions : self._own] = gradient[: self.effects].reshape(
            self._dimensions, -1
        )[:, :-1]
        return upper + upper.T

    def nearest(self, coefficients: np.ndarray) -> np.ndarray:
        weights = np.maximum(coefficients[: self.effects].reshape(self._dimensions, -1)[:, -1], 0.05)
        return np.concatenate(
            [weights, np.arange(1, self._inner + 1) / (self._inner + 1), coefficients[self.effects :]]
        )

    def monotone(self) -> tuple[np.ndarray, np.ndarray]:
        rows = np.eye(self._own + 1, len(self.names))
        rows[-1] = 0
        for step in range(self._dimensions + 1, self._own + 1):
            rows[step, step - 1] = -1
        least = np.append(np.zeros(self._own), -1.0)
        return (rows, least) if self._inner else (rows[:-1], least[:-1])


def form_for(instrument: Instrument, model: Model) -> MainEffects:
    return (Cale if model.form == "cale" else MainEffects)(instrument, model)
