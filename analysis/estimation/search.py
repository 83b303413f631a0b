"""Build a model's likelihood, and find its optimum: from one start, or from many."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analysis.estimation.classes import LatentClasses
from analysis.estimation.forms import form_for
from analysis.estimation.likelihood import Likelihood
from analysis.estimation.newton import TOLERANCE, NotConverged, Optimum
from analysis.estimation.options import Model
from analysis.estimation.robust import RobustRegression
from analysis.estimation.sample import Sample
from fieldwork.dataset.frames import Dataset
from groundwork.progress import Progress, within

ROUGH = 0.02  # the tolerance of a fit that only gives a start
FEWEST_ROUGH_DRAWS, FIRST_SD = 32, 0.5


class Found(NamedTuple):
    optimum: Optimum
    starts: tuple[float, ...] = ()  # where each ended, if there were several; NaN if it did not converge


def likelihood_of(dataset: Dataset, model: Model) -> Likelihood:
    # A mapping's constant belongs to its line, and the choices say nothing of it.
    of_answers = replace(model, intercept=False) if model.anchor == "mapping" else model
    sample = Sample(dataset, model, form_for(dataset.protocol.instrument, of_answers))
    if model.classes > 1:
        return LatentClasses(sample)
    return (RobustRegression if model.robust_regression else Likelihood)(sample)


def search(likelihood: Likelihood, progress: Progress) -> Found:
    if isinstance(likelihood, LatentClasses):
        return _best_of_many(likelihood, progress)
    if likelihood.sample.model.mixed:
        return Found(_by_way_of_fewer_draws(likelihood, progress, TOLERANCE))
    return Found(likelihood.solve(likelihood.sample.weights, likelihood.start()))


def _by_way_of_fewer_draws(likelihood: Likelihood, progress: Progress, tolerance: float) -> Optimum:
    """Most steps are taken on an eighth of the draws, and those start from the plain logit."""
    sample, model = likelihood.sample, likelihood.sample.model
    if (fewer := 2 ** round(np.log2(model.draws / 8))) >= FEWEST_ROUGH_DRAWS:
        rough = likelihood_of(sample.dataset, replace(model, draws=fewer))
        try:
            start = _by_way_of_fewer_draws(rough, within(progress, 0, 0.2), ROUGH).parameters
        except NotConverged:
            start = _from_the_logit(likelihood)
    else:
        start = _from_the_logit(likelihood)

    def on_step(steps: int) -> None:
        progress(1 - 0.8 * 0.8**steps, f"Fitting with {model.draws:,} draws, step {steps + 1}")

    return likelihood.solve(sample.weights, start, tolerance, on_step)


def _from_the_logit(likelihood: Likelihood) -> np.ndarray:
    sample = likelihood.sample
    plain = likelihood_of(
        sample.dataset, replace(sample.model, mixed=(), draws=Model.draws, correlated=False)
    )
    known = dict(zip(plain.names, plain.solve(sample.weights, plain.start(), ROUGH).parameters, strict=True))
    return np.array([known.get(name, FIRST_SD * name.startswith("SD_")) for name in likelihood.names])


def _best_of_many(likelihood: LatentClasses, progress: Progress) -> Found:
    """Each start deals the people out at random, and fits a class to each hand. The largest class comes first."""
    model, weights, one = likelihood.sample.model, likelihood.sample.weights, likelihood.of_one_class
    rng, pooled = np.random.default_rng(model.seed), one.solve(weights, one.start()).parameters
    ends: list[Optimum | None] = []
    for start in range(model.starts):

        def on_step(steps: int, start: int = start) -> None:
            progress(start / model.starts, f"Start {start + 1} of {model.starts}")

        hands = rng.dirichlet(np.full(likelihood.count, 0.2), len(weights)).T
        try:
            classes = [(1, one.solve(weights * hand, pooled, ROUGH).parameters) for hand in hands]
            ends.append(likelihood.solve(weights, likelihood.joined(classes), on_step=on_step))
        except NotConverged:
            ends.append(None)
    if not (converged := [end for end in ends if end]):
        raise NotConverged(likelihood.start(), np.ones(len(likelihood.names)))
    best = max(converged, key=lambda optimum: optimum.loglik)
    in_order = sorted(likelihood.classes(best.parameters), key=lambda one_class: -one_class[0])
    optimum = likelihood.solve(weights, likelihood.joined(in_order))._replace(iterations=best.iterations)
    logliks = (likelihood.loglik_of_answers(end) if end else np.nan for end in ends)
    return Found(optimum, tuple(logliks))
