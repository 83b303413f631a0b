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

FEWEST_SPARE_STATES, MOST_STATES = 5, 500


class Misfit(NamedTuple):
    states: int
    sd: float  # by maximum likelihood
    loglik: float
    restricted_sd: float  # by REML, which allows for the share of the misfit that the coefficients absorb
    covariance: np.ndarray  # what that share adds to the covariance of the decrements


class _Crossed:
    """disutility = x'β + u[person] + v[state] + ε, with u, v and ε normal. Only sums by state are kept."""

    def __init__(self, y: np.ndarray, person: np.ndarray, state: np.ndarray, x: np.ndarray) -> None:
        self._x, self._rows = x, len(y)
        # With y as a last column, one cross-product holds all the sums.
        self._whole = np.diag(np.append(np.bincount(state), y @ y))
        self._whole[-1, :-1] = self._whole[:-1, -1] = np.bincount(state, y)
        by_person = np.column_stack(
            [coo_array((np.ones(len(y)), (person, state))).toarray(), np.bincount(person, y)]
        )
        answers = np.bincount(person)
        self._sizes, self._people = np.unique(answers[answers > 0], return_counts=True)
        self._of_size = np.array([(own := by_person[answers == size]).T @ own for size in self._sizes])

    def deviance(self, ratios: np.ndarray, restricted: bool) -> tuple[float, float]:
        """With β and ε's variance profiled out, and that variance. `ratios` are u's and v's variances over it."""
        of_person, of_state = ratios
        sums = self._whole - np.tensordot(of_person / (1 + self._sizes * of_person), self._of_size, 1)
        spread = np.eye(len(self._x)) + of_state * sums[:-1, :-1]
        sums = sums - of_state * sums[:, :-1] @ np.linalg.solve(spread, sums[:-1])
        cross, moments = self._x.T @ sums[:-1, :-1] @ self._x, self._x.T @ sums[:-1, -1]
        free = self._rows - restricted * self._x.shape[1]
        variance = max(sums[-1, -1] - moments @ np.linalg.solve(cross, moments), 1e-12) / free
        volumes = self._people @ np.log1p(self._sizes * of_person) + np.linalg.slogdet(spread)[1]
        volumes += restricted * np.linalg.slogdet(cross)[1]
        return free * (1 + np.log(2 * np.pi * variance)) + volumes, variance

    def sd_and_loglik(self, restricted: bool) -> tuple[float, float]:
        found = minimize(
            lambda roots: self.deviance(roots**2, restricted)[0],
            [1, 0.1],
            method="Nelder-Mead",
            options={"xatol": 1e-4, "fatol": 1e-4},
        )
        return abs(found.x[1]) * self.deviance(found.x**2, restricted)[1] ** 0.5, -found.fun / 2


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
    if len(states) < (basis := orth(x)).shape[1] + FEWEST_SPARE_STATES:
        return None
    crossed = _Crossed(1 - tasks["value"].to_numpy(), dataset.person_of(tasks), state, basis)
    restricted_sd, root_counts = crossed.sd_and_loglik(restricted=True)[0], np.sqrt(np.bincount(state))
    absorbed = restricted_sd * freedom @ np.linalg.pinv(x * root_counts[:, None], rcond=1e-10) * root_counts
    return Misfit(len(states), *crossed.sd_and_loglik(restricted=False), restricted_sd, absorbed @ absorbed.T)
