"""The covariance of the estimates."""

from contextlib import suppress

import numpy as np

from analysis.estimation.checks import Unestimable
from analysis.estimation.likelihood import Likelihood
from analysis.estimation.newton import NotConverged, Optimum
from analysis.estimation.options import Model
from groundwork.errors import InputError
from groundwork.progress import Progress

# Newton's last step is applied, so the error left is about the square of this.
BOOTSTRAP_TOLERANCE = 2e-3
MOST_FAILED_DRAWS = 0.05


def _free_directions(binding: np.ndarray) -> np.ndarray:
    """As columns: those in which the parameters can move while these constraints hold."""
    if not len(binding):
        return np.eye(binding.shape[1])
    return np.linalg.svd(binding).Vh[np.linalg.matrix_rank(binding) :].T


def _inverse(matrix: np.ndarray, likelihood: Likelihood, parameters: np.ndarray) -> np.ndarray:
    """Within the directions that the constraints leave free: a step held at 0 is taken as known."""
    free = _free_directions(likelihood.held(parameters))
    sizes, vectors = np.linalg.eigh(free.T @ matrix @ free)
    if sizes[0] <= 1e-11 * sizes[-1]:  # the likelihood is flat in some direction
        raise NotConverged(parameters, free @ vectors[:, 0])
    return (free @ vectors / sizes) @ (free @ vectors).T


def analytic_covariance(likelihood: Likelihood, optimum: Optimum, kind: str) -> np.ndarray:
    """With H the Hessian and S the scores: `information` is (−H)⁻¹, and `opg` is (S'S)⁻¹.

    `robust` and `clustered` are H⁻¹ S'S H⁻¹ × n/(n − 1), with a row of S for each answer or each person.
    Raises NotConverged if the data does not determine every parameter.
    """
    bread = _inverse(-optimum.hessian, likelihood, optimum.parameters)
    if kind == "information":
        return bread
    scores, weights = likelihood.scores(optimum.parameters, by_person=kind == "clustered")
    if kind == "opg":
        return _inverse((scores.T * weights) @ scores, likelihood, optimum.parameters)
    weighted = scores * weights[:, None]
    units = int((weights > 0).sum())
    return bread @ (weighted.T @ weighted) @ bread * units / (units - 1)


def bootstrap(likelihood: Likelihood, optimum: Optimum, model: Model, progress: Progress) -> np.ndarray:
    """The estimates from each resample of people that could be fitted."""
    weights = likelihood.weights
    people = np.flatnonzero(weights)
    rng = np.random.default_rng(model.seed)
    draws = []
    for draw in range(model.bootstrap):
        progress(draw / model.bootstrap, "Bootstrapping")
        drawn = people[rng.integers(len(people), size=len(people))]
        times = np.bincount(drawn, minlength=len(weights))
        with suppress(NotConverged, InputError):
            draws.append(
                likelihood.solve(weights * times, optimum.parameters, BOOTSTRAP_TOLERANCE).parameters
            )
        failed = draw + 1 - len(draws)
        if failed > MOST_FAILED_DRAWS * model.bootstrap:
            raise Unestimable(
                f"Over {MOST_FAILED_DRAWS:.0%} of the bootstrap draws could not be fitted, so the rest would "
                "understate the error. There is too little data for this model."
            )
    return np.array(draws)
