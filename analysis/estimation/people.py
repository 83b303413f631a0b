"""The people of a sample: their weights, and their covariates."""

from typing import NamedTuple

import numpy as np

from analysis.estimation.covariates import SMALLEST_GROUP, Columns, Covariate, as_columns, person_variable
from analysis.estimation.options import Model
from fieldwork.dataset.frames import Dataset
from groundwork.arrays import distinct
from groundwork.errors import InputError, quoted
from groundwork.messages import Option, problem

FEWEST_FOR_A_VARIANCE = 10  # people in a group


class People:
    """`person` is always an array with the place, among the dataset's interviews, of each answer's interview."""

    def __init__(self, dataset: Dataset, model: Model) -> None:
        self._dataset = dataset
        self._model = model
        self.covariates: list[Covariate] = []  # all that have been asked for so far

    def weights_among(self, person: np.ndarray) -> np.ndarray:
        """A weight for each of these people, with a mean of 1, and 0 for the others."""
        interviews = self._dataset.interviews
        takes_part = np.bincount(person, minlength=len(interviews)) > 0
        if not self._model.weights:
            return takes_part.astype(float)
        weights = np.where(takes_part, interviews["weight"].to_numpy(), 0)
        missing = np.isnan(weights)
        if missing.any():
            raise InputError(
                problem(
                    "fit_lacks_weights",
                    "{weights} needs a weight for everyone; it is missing for {count:,}, such as {first}. "
                    "Make or load the study's weights.",
                    weights=Option("weights"),
                    count=int(missing.sum()),
                    first=quoted(interviews["interview"].iloc[missing.argmax()]),
                )
            )
        if not weights.any():
            raise InputError("Every sampling weight is 0.")
        return weights / weights[weights > 0].mean()

    def in_the_mean(self, person: np.ndarray) -> Columns:
        return self._columns(self._model.covariates, person, prefix="", smallest_group=SMALLEST_GROUP)

    def in_the_variance(self, person: np.ndarray, prefix: str) -> Columns:
        return self._columns(self._model.variance_covariates, person, prefix, FEWEST_FOR_A_VARIANCE)

    def _columns(
        self, names: tuple[str, ...], person: np.ndarray, prefix: str, smallest_group: int
    ) -> Columns:
        terms = []
        values = [np.zeros((len(self._dataset.interviews), 0))]
        for name in names:
            variable = person_variable(self._dataset, name)
            columns = as_columns(variable, self.weights_among(person), smallest_group)
            covariate = Covariate(str(variable.name), prefix, columns)
            self.covariates.append(covariate)
            terms += covariate.terms
            values.append(columns.values)
        return Columns(terms, np.hstack(values))

    def require_covariates_to_vary(self) -> None:
        """In a hybrid's variance it is enough that one varies in either task."""
        entered = {(covariate.variable, covariate.place) for covariate in self.covariates if covariate.terms}
        for covariate in self.covariates:
            if (covariate.variable, covariate.place) not in entered:
                raise InputError(
                    f"{covariate.variable} cannot enter the {covariate.place}: too few people differ in it."
                )


class Profiles(NamedTuple):
    """Answers have one profile if they are to the same task, by people with the same covariates."""

    of_row: np.ndarray  # each answer's profile
    task: np.ndarray  # each profile's state or pair
    person: np.ndarray  # for each profile, one of its people


def profiles_of(task: np.ndarray, person: np.ndarray, covariates: np.ndarray) -> Profiles:
    """`task` numbers each answer's state or pair, and `covariates` has a row for each person."""
    if not covariates.shape[1]:
        tasks = np.arange(task.max() + 1)
        return Profiles(task, tasks, person=np.zeros_like(tasks))
    _, kind_of_person = np.unique(covariates, axis=0, return_inverse=True)
    of_row, examples = distinct(task, kind_of_person.ravel()[person])
    return Profiles(of_row, task[examples], person[examples])
