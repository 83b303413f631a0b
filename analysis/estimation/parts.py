"""The parts of the likelihood for cTTO values and for choices.

Rows with one profile (a state, or a pair) and one answer make a cell, and the likelihood depends on the cells
alone. Weighting people, as a bootstrap does, only changes the cells' weights.
"""

from typing import Protocol

import numpy as np
from scipy.sparse import coo_array

from analysis.estimation.errors import D_M, D_MM, D_MS, D_S, D_SS, LOGLIK, Answers, Normal, kinds_of
from groundwork.arrays import renumbered

Derivatives = tuple[float, np.ndarray, np.ndarray]  # log-likelihood, gradient, Hessian


class Part(Protocol):
    """Its parameters are the coefficients of the columns of `design`, and then its own."""

    design: np.ndarray
    person: np.ndarray  # of each row
    own_names: list[str]

    def weigh(self, people: np.ndarray) -> np.ndarray:
        """Turn a weight for each person into what `derivatives` takes."""

    def derivatives(self, parameters: np.ndarray, weights: np.ndarray) -> Derivatives: ...

    def scores(self, parameters: np.ndarray, people: int | None) -> tuple[np.ndarray, np.ndarray]:
        """Unweighted, with whose each is: summed by person, or with None for each independent unit."""


def summed_by(
    group: np.ndarray, groups: int, profile: np.ndarray, amounts: np.ndarray, columns: np.ndarray
) -> np.ndarray:
    """For each group, the sum over its rows of amount × columns[profile]."""
    if columns.shape[1] == 1:
        return np.bincount(group, amounts * columns[profile, 0], groups)[:, None]
    return coo_array((amounts, (group, profile)), shape=(groups, len(columns))) @ columns


class CellPart:
    def __init__(
        self,
        *,
        design: np.ndarray,
        scale_design: np.ndarray,
        own_names: list[str],
        person: np.ndarray,
        profile: np.ndarray,
        answer: np.ndarray,
        bounds: tuple[np.ndarray, np.ndarray],
        distribution: type[Normal],
    ) -> None:
        """`answer` is each row's place among `bounds`, the distinct lower and upper ends."""
        self.design, self.scale_design, self.own_names = design, scale_design, own_names
        self.person, self.profile = person, profile
        by_kind = np.argsort(kinds_of(*bounds), kind="stable")
        self.cell, keys = renumbered((np.argsort(by_kind) * len(design))[answer] + profile)
        place, self.cell_profile = np.divmod(keys, len(design))
        self.answers = Answers(bounds[0][by_kind][place], bounds[1][by_kind][place], distribution)

    def weigh(self, people: np.ndarray) -> np.ndarray:
        return np.bincount(self.cell, people[self.person], len(self.cell_profile))

    def predictors(self, parameters: np.ndarray, profile: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the log of the scale."""
        count, scales = self.design.shape[1], self.scale_design.shape[1]
        return (self.design @ parameters[:count])[profile], (
            self.scale_design @ parameters[count : count + scales]
        )[profile]

    def _cells(self, parameters: np.ndarray) -> np.ndarray:
        return self.answers.evaluate(*self.predictors(parameters, self.cell_profile))

    def gathered(self, amounts: np.ndarray, profile: np.ndarray) -> Derivatives:
        """From weighted derivatives in the mean and scale to those in the parameters."""
        x, z = self.design, self.scale_design
        total = {row: np.bincount(profile, amounts[row], len(x)) for row in (D_M, D_S, D_MM, D_MS, D_SS)}
        count = x.shape[1]
        hessian = np.empty((count + z.shape[1],) * 2)
        hessian[:count, :count] = (x.T * total[D_MM]) @ x
        hessian[count:, :count] = cross = (z.T * total[D_MS]) @ x
        hessian[:count, count:] = cross.T
        hessian[count:, count:] = (z.T * total[D_SS]) @ z
        return float(amounts[LOGLIK].sum()), np.concatenate([total[D_M] @ x, total[D_S] @ z]), hessian

    def derivatives(self, parameters: np.ndarray, weights: np.ndarray) -> Derivatives:
        return self.gathered(self._cells(parameters) * weights, self.cell_profile)

    def scores(self, parameters: np.ndarray, people: int | None) -> tuple[np.ndarray, np.ndarray]:
        return self.scores_from(self._cells(parameters), people)

    def scores_from(self, cells: np.ndarray, people: int | None) -> tuple[np.ndarray, np.ndarray]:
        unit, owner = (
            (self.person, np.arange(people)) if people else (np.arange(len(self.person)), self.person)
        )
        sides = ((D_M, self.design), (D_S, self.scale_design))
        return np.hstack(
            [summed_by(unit, len(owner), self.profile, cells[row][self.cell], x) for row, x in sides]
        ), owner
