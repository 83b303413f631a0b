"""Choose a sample's likelihood, and find its optimum."""

from dataclasses import replace

import numpy as np

from analysis.estimation.classes import LatentClasses
from analysis.estimation.likelihood import Found, Likelihood
from analysis.estimation.newton import ROUGH, TOLERANCE, NotConverged, Optimum
from analysis.estimation.options import Model
from analysis.estimation.random_share import WithRandomShare
from analysis.estimation.robust import RobustRegression
from analysis.estimation.sample import Sample, sample_of
from groundwork.progress import Progress, within

FEWEST_ROUGH_DRAWS = 32
FIRST_SD = 0.5  # of a random coefficient. At 0 its slope is 0 too, and the search would stay there
ROUGH_SHARE = 0.2  # of a mixed logit's progress


def likelihood_of(sample: Sample) -> Likelihood:
    if sample.model.classes > 1:
        return LatentClasses(sample)
    if sample.model.robust_regression:
        return RobustRegression(sample)
    if sample.model.random_class:
        return WithRandomShare(sample)
    return Likelihood(sample)


def search(sample: Sample, likelihood: Likelihood, progress: Progress) -> Found:
    if sample.model.mixed:
        return Found(_by_way_of_fewer_draws(sample, likelihood, progress, TOLERANCE))
    return likelihood.search(progress)


def _by_way_of_fewer_draws(
    sample: Sample, likelihood: Likelihood, progress: Progress, tolerance: float
) -> Optimum:
    """A mixed logit takes most of its steps on an eighth of the draws, and those on an eighth again."""
    draws = sample.model.draws
    start = _from_fewer_draws(sample, within(progress, 0, ROUGH_SHARE))
    if start is None:
        start = _from_the_logit(sample, likelihood.names)

    def on_step(steps: int) -> None:
        share_left = (1 - ROUGH_SHARE) * 0.8**steps  # the number of steps is not known
        progress(1 - share_left, f"Fitting with {draws:,} draws, step {steps + 1}")

    return likelihood.solve(sample.weights, start, tolerance, on_step)


def _from_fewer_draws(sample: Sample, progress: Progress) -> np.ndarray | None:
    fewer = 2 ** round(np.log2(sample.model.draws / 8))  # Sobol points are even only in powers of 2
    if fewer < FEWEST_ROUGH_DRAWS:
        return None
    rough = sample_of(sample.dataset, replace(sample.model, draws=fewer))
    try:
        return _by_way_of_fewer_draws(rough, likelihood_of(rough), progress, ROUGH).parameters
    except NotConverged:
        return None


def _from_the_logit(sample: Sample, names: list[str]) -> np.ndarray:
    plain_model = replace(sample.model, mixed=(), draws=Model.draws, correlated=False)
    plain = likelihood_of(sample_of(sample.dataset, plain_model))
    optimum = plain.solve(sample.weights, plain.start(), ROUGH)
    start = {name: FIRST_SD for name in names if name.startswith("SD_")}
    start.update(zip(plain.names, optimum.parameters, strict=True))
    return np.array([start.get(name, 0.0) for name in names])
