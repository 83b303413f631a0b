"""Fit a model to a dataset."""

import time
from dataclasses import replace
from functools import cache

import numpy as np

from analysis.estimation.checks import Unestimable, check_before_fitting, explain
from analysis.estimation.covariance import analytic_covariance, bootstrap
from analysis.estimation.newton import NotConverged
from analysis.estimation.notes import notes_on, on_failed_draws, on_selection
from analysis.estimation.options import Model
from analysis.estimation.result import Fit
from analysis.estimation.sample import sample_of
from analysis.estimation.search import likelihood_of, search
from analysis.estimation.selection import Terms, backward, forward
from analysis.value_sets.terms import parse_term
from fieldwork.dataset.frames import Dataset
from groundwork.cores import one_blas_thread
from groundwork.phrases import listed
from groundwork.progress import Progress, unwatched, within


@one_blas_thread()
def fit_model(dataset: Dataset, model: Model, progress: Progress = unwatched) -> Fit:
    """Maximise the likelihood that `Model` describes, by Newton's method, and estimate the covariance.

    Every main task and every main choice in the dataset is used, so clean it first.
    Raises Unestimable, with the cause, where the data cannot determine the model.
    """
    began = time.perf_counter()
    asked = model
    if model.stepwise or model.backward:
        terms = _selected_terms(dataset, model, progress)
        model = replace(model, stepwise=False, backward=False, terms=terms)
    sample = sample_of(dataset, model)
    likelihood = likelihood_of(sample)
    check_before_fitting(sample, likelihood.parameter_count)

    search_ends = 0.1 if model.bootstrap else 1  # as a share of the progress
    try:
        optimum, starts = search(sample, likelihood, within(progress, 0, search_ends))
        covariance = analytic_covariance(likelihood, optimum, model.se)
    except NotConverged as failure:
        raise explain(failure, sample, likelihood.names) from None
    fit = Fit(sample, likelihood, optimum, covariance, starts=starts)
    _require_a_scale(fit)

    if model.bootstrap:
        draws = bootstrap(likelihood, optimum, model, within(progress, search_ends, 1))
        fit.covariance = np.cov(draws.T)
        if len(draws) < model.bootstrap:
            fit.messages.append(on_failed_draws(model.bootstrap - len(draws)))
    if asked != model:
        fit.messages.append(on_selection(asked, model))
    fit.messages += notes_on(fit)
    fit.seconds = time.perf_counter() - began
    return fit


def _require_a_scale(fit: Fit) -> None:
    if all(fit.scaling.divisor(people.parameters) > 0 for people in fit.classes):
        return
    if fit.mapping:
        raise Unestimable(
            "The cTTO values do not fall as the choices say they should, so no line maps one onto the other."
        )
    raise Unestimable("The anchor is no worse than full health, so the values cannot be scaled by it.")


def _selected_terms(dataset: Dataset, model: Model, progress: Progress) -> Terms:
    @cache
    def fit_with(terms: Terms) -> Fit:
        progress(0, f"Choosing terms: trying {listed(terms) or 'none'}")
        return fit_model(dataset, replace(model, stepwise=False, backward=False, bootstrap=0, terms=terms))

    offered = [parse_term(term, dataset.protocol.instrument).name for term in model.terms]
    if model.backward:
        return backward(fit_with, offered)
    return forward(fit_with, offered)


@one_blas_thread()
def refit(fit: Fit, kept_people: np.ndarray) -> np.ndarray | None:
    """The value set's decrements from some of the people, or None where they cannot determine it."""
    try:
        optimum = fit.likelihood.solve(fit.weights * kept_people, fit.optimum.parameters, tolerance=1e-4)
        analytic_covariance(fit.likelihood, optimum, "information")  # refuses what is not identified
    except NotConverged:
        return None
    return fit.decrements(optimum.parameters)
