"""The parts of the likelihood for cTTO values and for choices.

Rows with one profile (a state, or a pair) and one answer make a cell, and the likelihood depends on the cells
alone. Weighting people, as a bootstrap does, only changes the cells' weights.
"""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from scipy.sparse import coo_array

from analysis.estimation.errors import D_M, D_MM, D_MS, D_S, D_SS, LOGLIK, Answers, Normal, kinds_of
from groundwork.arrays import distinct

Derivatives = tuple[float, np.ndarray, np.ndarray]  # log-likelihood, gradient, Hessian


class Part(Protocol):
    """Its parameters are the coefficients of the form's columns, with which `design` begins, and then its own."""

    design: np.ndarray
    person: np.ndarray  # of each row
    own_names: list[str]

    def weigh(self, people: np.ndarray) -> np.ndarray:
        """Turn a weight for each person into what `derivatives` takes."""

    def derivatives(self, parameters: np.ndarray, weights: np.ndarray) -> Derivatives: ...

    def by_person(self, parameters: np.ndarray, people: int) -> tuple[np.ndarray, np.ndarray]:
        """Each person's log-likelihood and score, unweighted."""

    def by_unit(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The score of each independent unit, unweighted, and whose it is."""


def person_as_unit(part: Part, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`by_unit`, for a part in which a person's answers are not independent."""
    owners = np.unique(part.person)
    return part.by_person(parameters, owners[-1] + 1)[1][owners], owners


def summed_by(
    group: np.ndarray, groups: int, profile: np.ndarray, amounts: np.ndarray, columns: np.ndarray
) -> np.ndarray:
    """For each group, the sum over its rows of amount × columns[profile]."""
    if not columns.shape[1]:
        return np.zeros((groups, 0))
    if columns.shape[1] == 1:
        return np.bincount(group, amounts * columns[profile, 0], groups)[:, None]
    return coo_array((amounts, (group, profile)), shape=(groups, len(columns))) @ columns


class CellPart:
    """Answers that each say where a latent y = x'β + σε lies, with log σ = z'γ.

    `design` (x) and `scale_design` (z) have a row for each profile. The other arrays have an entry for each answer:
    y is `low` where that equals `high`, and otherwise lies between them. `answer` has codes that tell intervals apart.
    """

    def __init__(
        self,
        *,
        design: np.ndarray,
        scale_design: np.ndarray,
        own_names: list[str],
        person: np.ndarray,
        profile: np.ndarray,
        answer: Sequence[np.ndarray],
        low: np.ndarray,
        high: np.ndarray,
        distribution: type[Normal],
    ) -> None:
        self.design, self.scale_design, self.own_names = design, scale_design, own_names
        self.person, self.profile = person, profile
        cell, rows = distinct(profile, *answer)
        by_kind = np.argsort(kinds_of(low[rows], high[rows]), kind="stable")  # as `Answers` needs them
        self.cell, rows = np.argsort(by_kind)[cell], rows[by_kind]
        self.cell_profile = profile[rows]
        self.answers = Answers(low[rows], high[rows], distribution)

    @property
    def scale_names(self) -> list[str]:
        return self.own_names[len(self.own_names) - self.scale_design.shape[1] :]

    def weigh(self, people: np.ndarray) -> np.ndarray:
        return np.bincount(self.cell, people[self.person], len(self.cell_profile))

    def predictors(self, parameters: np.ndarray, profile: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the log of the scale."""
        count, scales = self.design.shape[1], self.scale_design.shape[1]
        mean = self.design @ parameters[:count]
        log_scale = self.scale_design @ parameters[count : count + scales]
        return mean[profile], log_scale[profile]

    def _cells(self, parameters: np.ndarray) -> np.ndarray:
        return self.answers.evaluate(*self.predictors(parameters, self.cell_profile))

    def gathered(self, amounts: np.ndarray, profile: np.ndarray) -> Derivatives:
        """From weighted derivatives in the mean and scale to those in the parameters."""
        x, z = self.design, self.scale_design
        by_profile = {row: np.bincount(profile, amounts[row], len(x)) for row in (D_M, D_S, D_MM, D_MS, D_SS)}
        count = x.shape[1]
        hessian = np.empty((count + z.shape[1],) * 2)
        hessian[:count, :count] = (x.T * by_profile[D_MM]) @ x
        hessian[count:, :count] = cross = (z.T * by_profile[D_MS]) @ x
        hessian[:count, count:] = cross.T
        hessian[count:, count:] = (z.T * by_profile[D_SS]) @ z
        return (
            float(amounts[LOGLIK].sum()),
            np.concatenate([by_profile[D_M] @ x, by_profile[D_S] @ z]),
            hessian,
        )

    def derivatives(self, parameters: np.ndarray, weights: np.ndarray) -> Derivatives:
        return self.gathered(self._cells(parameters) * weights, self.cell_profile)

    def by_person(self, parameters: np.ndarray, people: int) -> tuple[np.ndarray, np.ndarray]:
        cells = self._cells(parameters)
        loglik = np.bincount(self.person, cells[LOGLIK][self.cell], people)
        return loglik, self.scores_from(cells, self.person, people)

    def by_unit(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        rows = len(self.person)
        return self.scores_from(self._cells(parameters), np.arange(rows), rows), self.person

    def scores_from(self, cells: np.ndarray, unit: np.ndarray, units: int) -> np.ndarray:
        of_mean = summed_by(unit, units, self.profile, cells[D_M][self.cell], self.design)
        of_scale = summed_by(unit, units, self.profile, cells[D_S][self.cell], self.scale_design)
        return np.hstack([of_mean, of_scale])
