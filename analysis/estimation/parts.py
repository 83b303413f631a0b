"""What a part of the likelihood must give, and the part that serves cTTO values and choices alike."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array

from analysis.estimation.errors import D_M, D_MM, D_MS, D_S, D_SS, LOGLIK, Answers, Normal, kinds_of
from groundwork.arrays import distinct

TYPICAL_LNTHETA = -1.8


class Derivatives(NamedTuple):
    loglik: float
    gradient: np.ndarray
    hessian: np.ndarray


class ByPerson(NamedTuple):
    loglik: np.ndarray  # each person's, unweighted
    scores: np.ndarray  # likewise
    hessian: np.ndarray  # of them all, weighted


# Given some people's places and their log-likelihoods, it returns their weights.
WeightFromLoglik = Callable[[np.ndarray, np.ndarray], np.ndarray]


class OwnDesign(NamedTuple):
    """The columns of some of a part's own parameters, which the data must be able to tell apart."""

    columns: np.ndarray
    names: list[str]
    remedy: str  # if it cannot


class Part(ABC):
    """One term of the log-likelihood.

    Its parameters are the coefficients of the form's columns, with which `design` begins, and then its own.
    """

    design: np.ndarray
    person: np.ndarray  # of each row
    own_names: list[str]

    @abstractmethod
    def derivatives(self, parameters: np.ndarray, weights: np.ndarray) -> Derivatives: ...

    @abstractmethod
    def by_person(self, parameters: np.ndarray, people: int) -> tuple[np.ndarray, np.ndarray]:
        """Each person's log-likelihood and score, unweighted."""

    def weigh(self, people: np.ndarray) -> np.ndarray:
        """Turn a weight for each person into what `derivatives` takes."""
        return people

    def by_person_with_hessian(
        self, parameters: np.ndarray, people: int, weight_of: WeightFromLoglik
    ) -> ByPerson:
        """For a mixture, in which a person's weight in the Hessian depends on their own log-likelihood."""
        loglik, scores = self.by_person(parameters, people)
        weights = self.weigh(weight_of(np.arange(people), loglik))
        return ByPerson(loglik, scores, self.derivatives(parameters, weights).hessian)

    def by_unit(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The score of each independent unit, unweighted, and whose it is. By default the unit is the person."""
        owners = np.unique(self.person)
        _, scores = self.by_person(parameters, owners[-1] + 1)
        return scores[owners], owners

    def starting_values(self) -> dict[str, float]:
        """By name, for those of its own parameters that should not start at 0."""
        return {}

    def as_reported(self, own: np.ndarray) -> np.ndarray:
        """From its own parameters to the figures that `own_names` name."""
        return own

    def is_a_loss(self) -> np.ndarray:
        """Which of those figures are disutilities, and so change with the scale of the values."""
        return np.zeros(len(self.own_names), bool)

    def own_designs(self) -> list[OwnDesign]:
        return []

    def without_random_class(self) -> "Part":
        return self

    def lack(self) -> str:
        """What the data lacks for this part to be estimated, if anything."""
        return ""


def summed_by(
    group: np.ndarray, groups: int, profile: np.ndarray, amounts: np.ndarray, columns: np.ndarray
) -> np.ndarray:
    """For each group, the sum over its rows of amount × columns[profile]."""
    if not columns.shape[1]:
        return np.zeros((groups, 0))
    if columns.shape[1] == 1:
        return np.bincount(group, amounts * columns[profile, 0], groups)[:, None]
    return coo_array((amounts, (group, profile)), shape=(groups, len(columns))) @ columns


class CellPart(Part):
    """Answers that each say where a latent y = x'β + σε lies, with log σ = z'γ.

    `design` (x) and `scale_design` (z) have a row for each profile. The other arrays have an entry for each answer:
    y is `low` where that equals `high`, and otherwise lies between them. `answer` has codes that tell intervals apart.
    `shift_names` name the columns of x beyond the form's, and `scale_names` those of z.

    Answers with one profile and one interval make a *cell*, and the likelihood depends on the cells alone. Weighting
    people, as a bootstrap does, only changes the cells' weights.
    """

    def __init__(
        self,
        *,
        design: np.ndarray,
        scale_design: np.ndarray,
        shift_names: list[str],
        scale_names: list[str],
        person: np.ndarray,
        profile: np.ndarray,
        answer: Sequence[np.ndarray],
        low: np.ndarray,
        high: np.ndarray,
        distribution: type[Normal],
    ) -> None:
        self.design = design
        self.scale_design = scale_design
        self.shift_names = shift_names
        self.scale_names = scale_names
        self.own_names = shift_names + scale_names
        self.person = person
        self.profile = profile
        self._of_mean = slice(0, design.shape[1])
        self._of_scale = slice(design.shape[1], design.shape[1] + len(scale_names))

        cell, examples = distinct(profile, *answer)
        # Number the cells again, in the order that `Answers` needs.
        by_kind = np.argsort(kinds_of(low[examples], high[examples]), kind="stable")
        examples = examples[by_kind]
        self.cell = np.argsort(by_kind)[cell]  # of each answer
        self.cell_profile = profile[examples]
        self.answers = Answers(low[examples], high[examples], distribution)

    def starting_values(self) -> dict[str, float]:
        """For a hybrid's choices. The cTTO errors' SD starts from least squares, in `starting.py`."""
        return {"LNTHETA": TYPICAL_LNTHETA}

    def own_designs(self) -> list[OwnDesign]:
        if len(self.own_names) < 2:  # a lone constant has nothing to be confounded with
            return []
        shifts = self.design[:, self.design.shape[1] - len(self.shift_names) :]
        return [
            OwnDesign(shifts, self.shift_names, "Leave out one of the covariates."),
            OwnDesign(self.scale_design, self.scale_names, "Use a simpler model of the variance."),
        ]

    def weigh(self, people: np.ndarray) -> np.ndarray:
        return np.bincount(self.cell, people[self.person], len(self.cell_profile))

    def predictors(self, parameters: np.ndarray, profile: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the log of the scale."""
        mean = self.design @ parameters[self._of_mean]
        log_scale = self.scale_design @ parameters[self._of_scale]
        return mean[profile], log_scale[profile]

    def _cells(self, parameters: np.ndarray) -> np.ndarray:
        return self.answers.evaluate(*self.predictors(parameters, self.cell_profile))

    def gathered(self, amounts: np.ndarray, profile: np.ndarray) -> Derivatives:
        """From weighted derivatives in the mean and scale to those in the parameters."""
        x = self.design
        z = self.scale_design
        by_profile = {row: np.bincount(profile, amounts[row], len(x)) for row in (D_M, D_S, D_MM, D_MS, D_SS)}
        gradient = np.concatenate([by_profile[D_M] @ x, by_profile[D_S] @ z])
        cross = (z.T * by_profile[D_MS]) @ x
        hessian = np.empty((len(gradient), len(gradient)))
        hessian[self._of_mean, self._of_mean] = (x.T * by_profile[D_MM]) @ x
        hessian[self._of_scale, self._of_mean] = cross
        hessian[self._of_mean, self._of_scale] = cross.T
        hessian[self._of_scale, self._of_scale] = (z.T * by_profile[D_SS]) @ z
        return Derivatives(float(amounts[LOGLIK].sum()), gradient, hessian)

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
