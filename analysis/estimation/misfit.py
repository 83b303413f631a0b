"""How far the valued states depart from a model's form, beyond chance."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import orth
from scipy.optimize import minimize
from scipy.sparse import coo_array

from analysis.estimation.forms import MainEffects
from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.states import as_levels
from groundwork.cores import one_blas_thread

FEWEST_SPARE_STATES = 5  # beyond those that the coefficients can fit exactly
MOST_STATES = 500


class Misfit(NamedTuple):
    states: int
    sd: float  # by maximum likelihood
    loglik: float
    restricted_sd: float  # by REML, which allows for the share of the misfit that the coefficients absorb
    covariance: np.ndarray  # what that share adds to the covariance of the decrements


class _Crossed:
    """disutility = x'β + u[person] + v[state] + ε, with u, v and ε normal. Only sums by state are kept."""

    def __init__(self, y: np.ndarray, person: np.ndarray, state: np.ndarray, x: np.ndarray) -> None:
        """`person` and `state` number those of each answer, and `x` has a row for each state."""
        self._x = x
        self._rows = len(y)
        # Each cross-product is of a dummy for every state, with y as a last column, so that it holds all the sums.
        self._whole = np.diag(np.append(np.bincount(state), y @ y))
        self._whole[-1, :-1] = np.bincount(state, y)
        self._whole[:-1, -1] = np.bincount(state, y)
        states_of_person = coo_array((np.ones(len(y)), (person, state))).toarray()
        by_person = np.column_stack([states_of_person, np.bincount(person, y)])
        # People who gave equally many answers are shrunk alike, so one cross-product serves them all.
        answers = np.bincount(person)
        self._sizes, self._people = np.unique(answers[answers > 0], return_counts=True)
        of_each_size = [by_person[answers == size] for size in self._sizes]
        self._of_size = np.array([sums.T @ sums for sums in of_each_size])

    def deviance(self, ratios: np.ndarray, restricted: bool) -> tuple[float, float]:
        """With β and ε's variance profiled out, and that variance. `ratios` are u's and v's variances over it."""
        of_person, of_state = ratios
        # Woodbury's identity takes out the people's effects, and then the states'.
        sums = self._whole - np.tensordot(of_person / (1 + self._sizes * of_person), self._of_size, 1)
        spread = np.eye(len(self._x)) + of_state * sums[:-1, :-1]
        sums = sums - of_state * sums[:, :-1] @ np.linalg.solve(spread, sums[:-1])

        xx = self._x.T @ sums[:-1, :-1] @ self._x
        xy = self._x.T @ sums[:-1, -1]
        residual_squares = max(sums[-1, -1] - xy @ np.linalg.solve(xx, xy), 1e-12)
        log_determinants = (
            self._people @ np.log1p(self._sizes * of_person) + np.linalg.slogdet(spread).logabsdet
        )
        df = self._rows
        if restricted:
            df -= self._x.shape[1]
            log_determinants += np.linalg.slogdet(xx).logabsdet
        variance = residual_squares / df
        return df * (1 + np.log(2 * np.pi * variance)) + log_determinants, variance

    def sd_and_loglik(self, restricted: bool) -> tuple[float, float]:
        """The SD is v's. The search is over the ratios' square roots, so that no variance can be negative."""
        found = minimize(
            lambda roots: self.deviance(roots**2, restricted)[0],
            [1, 0.1],
            method="Nelder-Mead",
            options={"xatol": 1e-4, "fatol": 1e-4},
        )
        _, variance = self.deviance(found.x**2, restricted)
        _, root_of_state = found.x
        return abs(root_of_state) * variance**0.5, -found.fun / 2


@one_blas_thread()
def misfit_of(dataset: Dataset, form: MainEffects, freedom: np.ndarray) -> Misfit | None:
    """`freedom` has a column for each way in which the cTTO values can move the decrements.

    None where the valued states are too few to show a departure, or too many.
    """
    tasks = dataset.main_tasks
    state, states = pd.factorize(tasks["state"])
    if not FEWEST_SPARE_STATES < len(states) <= MOST_STATES:
        return None
    x = form.design(as_levels(states, form.instrument)) @ freedom
    basis = orth(x)
    if len(states) < basis.shape[1] + FEWEST_SPARE_STATES:
        return None
    crossed = _Crossed(1 - tasks["value"].to_numpy(), dataset.person_of(tasks), state, basis)
    sd, loglik = crossed.sd_and_loglik(restricted=False)
    restricted_sd, _ = crossed.sd_and_loglik(restricted=True)
    # How least squares, with each state weighted by its answers, passes a state's misfit on to the decrements.
    root_counts = np.sqrt(np.bincount(state))
    absorbed = restricted_sd * freedom @ np.linalg.pinv(x * root_counts[:, None], rcond=1e-10) * root_counts
    return Misfit(len(states), sd, loglik, restricted_sd, absorbed @ absorbed.T)
