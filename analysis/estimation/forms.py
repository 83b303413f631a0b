"""The mean disutility of a state: its columns, and how the parameters give their coefficients."""

import numpy as np

from analysis.estimation.options import Model
from analysis.value_sets.terms import parse_term
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import as_levels, dummies, places_of, term_names
from groundwork.arrays import distinct
from groundwork.errors import InputError
from groundwork.messages import Option, problem

SMALLEST_STARTING_WEIGHT = 0.05  # at 0, a CALE's shares would have no slope


class MainEffects:
    """disutility = Σ β[dimension, level] + Σ β[term] × term, with 0 at level 1.

    The parameters are the coefficients. Another form subclasses this, and is listed in FORMS. If it is not linear, it
    overrides `coefficients`, `jacobian`, `curvature`, `nearest` and `monotone`.
    """

    is_linear = True

    def __init__(self, instrument: Instrument, model: Model, with_intercept: bool) -> None:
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
        if model.intercept and with_intercept:
            self.extras.append(parse_term("INTERCEPT", instrument))
        # How many columns are the levels' dummies, which come first.
        self.effects = len(term_names(instrument))
        self.columns = [*term_names(instrument), *(term.name for term in self.extras)]
        self.names = self.columns  # of the parameters
        self.is_a_loss = np.ones(len(self.names), bool)  # and so changes with the scale, as a share does not

    def design(self, states: np.ndarray) -> np.ndarray:
        return np.column_stack([dummies(states, self.instrument), *(term.of(states) for term in self.extras)])

    def design_of_distinct(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """From states as text: a number for each, and the design's row for each number."""
        levels = as_levels(states, self.instrument)
        numbers, examples = distinct(places_of(levels, self.instrument))
        return numbers, self.design(levels[examples])

    def coefficients(self, parameters: np.ndarray) -> np.ndarray:
        return parameters

    def jacobian(self, parameters: np.ndarray) -> np.ndarray:
        return np.eye(len(self.columns))

    def curvature(self, parameters: np.ndarray, gradient: np.ndarray) -> np.ndarray | float:
        """What the coefficients' second derivatives add to the Hessian, given the gradient in the coefficients."""
        return 0.0

    def nearest(self, coefficients: np.ndarray) -> np.ndarray:
        """Starting values that give about these coefficients."""
        return coefficients

    def steps(self) -> np.ndarray:
        """The matrix that turns coefficients into the steps between neighbouring levels."""
        steps = np.eye(self.effects, len(self.columns)) - np.eye(self.effects, len(self.columns), -1)
        # A dimension's first step is from level 1, and not from the last level of the dimension before.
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

    is_linear = False

    def __init__(self, instrument: Instrument, model: Model, with_intercept: bool) -> None:
        super().__init__(instrument, model, with_intercept)
        if len(set(instrument.levels)) > 1:
            raise InputError(
                problem(
                    "cale_needs_equal_levels",
                    "{form} shares the levels among the dimensions, so each needs as many levels.",
                    form=Option("form", "cale"),
                )
            )
        self._dimension_count = len(instrument.levels)
        self._share_count = instrument.levels[0] - 2  # the first level's is 0, and the top level's is 1
        self._weights = slice(0, self._dimension_count)
        self._shares = slice(self._weights.stop, self._weights.stop + self._share_count)
        self._terms = slice(self._shares.stop, None)
        self.names = [
            *[code.upper() for code in instrument.codes],
            *[f"L{level}" for level in range(2, instrument.levels[0])],
            *[term.name for term in self.extras],
        ]
        self.is_a_loss = np.ones(len(self.names), bool)
        self.is_a_loss[self._shares] = False

    def _shares_from_level_2(self, parameters: np.ndarray) -> np.ndarray:
        return np.append(parameters[self._shares], 1)

    def _by_dimension(self, of_columns: np.ndarray) -> np.ndarray:
        """A row for each dimension, and a column for each level from 2."""
        return of_columns[: self.effects].reshape(self._dimension_count, -1)

    def coefficients(self, parameters: np.ndarray) -> np.ndarray:
        effects = np.outer(parameters[self._weights], self._shares_from_level_2(parameters))
        return np.concatenate([effects.ravel(), parameters[self._terms]])

    def jacobian(self, parameters: np.ndarray) -> np.ndarray:
        weights = parameters[self._weights]
        shares = self._shares_from_level_2(parameters)
        jacobian = np.zeros((len(self.columns), len(self.names)))
        # An effect's slope in its dimension's weight is its level's share, and the other way round.
        jacobian[: self.effects, self._weights] = np.kron(np.eye(len(weights)), shares[:, None])
        jacobian[: self.effects, self._shares] = np.kron(
            weights[:, None], np.eye(len(shares), self._share_count)
        )
        jacobian[self.effects :, self._terms] = np.eye(len(self.extras))
        return jacobian

    def curvature(self, parameters: np.ndarray, gradient: np.ndarray) -> np.ndarray:
        """An effect's only second derivative is 1, in its weight and its share."""
        upper = np.zeros((len(self.names), len(self.names)))
        upper[self._weights, self._shares] = self._by_dimension(gradient)[:, : self._share_count]
        return upper + upper.T

    def nearest(self, coefficients: np.ndarray) -> np.ndarray:
        at_the_top_level = self._by_dimension(coefficients)[:, -1]
        weights = np.maximum(at_the_top_level, SMALLEST_STARTING_WEIGHT)
        even_shares = np.arange(1, self._share_count + 1) / (self._share_count + 1)
        return np.concatenate([weights, even_shares, coefficients[self.effects :]])

    def monotone(self) -> tuple[np.ndarray, np.ndarray]:
        """No weight is below 0, and the shares rise from 0 to 1."""
        picks = np.eye(len(self.names))  # a row for each parameter, which picks it out
        rows = list(picks[self._weights])
        least = [0.0] * len(rows)
        share_before = np.zeros(len(self.names))
        for share in picks[self._shares]:
            rows.append(share - share_before)
            least.append(0.0)
            share_before = share
        if self._share_count:  # the last of them is at most 1
            rows.append(-share_before)
            least.append(-1.0)
        return np.array(rows), np.array(least)


FORMS = {"main": MainEffects, "cale": Cale}  # by the choices of the option `form`


def form_for(instrument: Instrument, model: Model, with_intercept: bool = True) -> MainEffects:
    return FORMS[model.form](instrument, model, with_intercept)
