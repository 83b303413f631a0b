"""Fit a model to a dataset."""

import time
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from analysis.estimation.checks import Unestimable, check_before_fitting, explain
from analysis.estimation.covariance import analytic_covariance, binding_constraints, bootstrap
from analysis.estimation.forms import form_for
from analysis.estimation.likelihood import Likelihood
from analysis.estimation.newton import NotConverged
from analysis.estimation.options import Model
from analysis.estimation.result import Fit
from analysis.estimation.robust import RobustRegression
from analysis.estimation.sample import Sample
from analysis.estimation.terms import parse_term
from fieldwork.dataset.frames import Dataset
from groundwork.phrases import counted, listed
from groundwork.progress import Progress, unwatched

P_TO_ENTER, P_TO_STAY = 0.05, 0.10


def likelihood_of(dataset: Dataset, model: Model) -> Likelihood:
    sample = Sample(dataset, model, form_for(dataset.protocol.instrument, model))
    return (RobustRegression if model.robust_regression else Likelihood)(sample)


def fit_model(dataset: Dataset, model: Model, progress: Progress = unwatched) -> Fit:
    """Maximise the likelihood that `Model` describes, by Newton's method, and estimate the covariance.

    Every main task and every choice in the dataset is used, so clean it first. `progress` follows a bootstrap.
    Raises Unestimable, with the cause, where the data cannot determine the model.
    """
    began, offered = time.perf_counter(), model.terms
    if model.stepwise:
        model = replace(model, stepwise=False, terms=_selected_terms(dataset, model))
    likelihood = likelihood_of(dataset, model)
    check_before_fitting(likelihood)
    try:
        optimum = likelihood.solve(likelihood.sample.weights, likelihood.start())
    except NotConverged as failure:
        raise explain(failure, likelihood) from None
    fit = Fit(likelihood, optimum, analytic_covariance(likelihood, optimum, model.se))
    if not fit.divisor(optimum.parameters) > 0:
        raise Unestimable("The anchor is no worse than full health, so the values cannot be scaled by it.")
    if model.bootstrap:
        draws = bootstrap(likelihood, optimum, progress)
        fit.covariance = np.cov(draws.T)
        if failed := model.bootstrap - len(draws):
            fit.notes.append(f"{counted(failed, 'bootstrap draw')} could not be fitted, and are left out.")
    if offered != model.terms:
        fit.notes.append(
            f"Stepwise selection kept {listed(model.terms) or 'no term'}. The errors ignore the selection."
        )
    fit.notes += _notes(fit)
    fit.seconds = time.perf_counter() - began
    return fit


def _notes(fit: Fit) -> list[str]:
    model, counts = fit.model, fit.likelihood.sample.counts
    held = len(binding_constraints(fit.likelihood, fit.optimum.parameters))
    notes = []
    if model.intervals and not counts["intervals"]:
        notes.append(
            "No answer has a path that gives an interval, so this is the same model as one without intervals."
        )
    if fit.is_latent:
        notes.append("Choices alone give a latent scale, not one for QALYs. Use --anchor, or a hybrid.")
    if model.rescale:
        notes.append(
            "The coefficients are as estimated, before rescaling. Those marked rescaled, the steps and the values are "
            f"divided by 1 less the intercept, {fit.divisor(fit.optimum.parameters):.4f}."
        )
    if model.seed != Model.seed and not model.bootstrap:
        notes.append("Ignored: the seed, as there is no bootstrap.")
    if counts.get("without_path"):
        notes.append(f"Answers with no path stay points: {counts['without_path']:,}.")
    if counts.get("intransitive"):
        notes.append(
            f"Choices left out for contradicting the answers about dead: {counts['intransitive']:,}."
        )
    if held and not model.bootstrap:
        notes.append(f"Steps held at 0: {held}. The errors take these as known; --bootstrap does not.")
    if model.weights and model.se in ("information", "opg"):
        notes.append("With sampling weights, only clustered, robust and bootstrap errors are valid.")
    if counts["people"] <= len(fit.likelihood.names):
        notes.append("There are fewer people than parameters, so the errors are unreliable.")
    return notes


def _selected_terms(dataset: Dataset, model: Model) -> tuple[str, ...]:
    """Forward selection with removal, by Wald tests. A term that adds nothing estimable is passed over."""

    def p_values(terms: tuple[str, ...]) -> dict[str, float]:
        table = fit_model(
            dataset, replace(model, stepwise=False, bootstrap=0, terms=terms)
        ).coefficients.set_index("term")
        return {term: 2 * ndtr(-abs(table.at[term, "estimate"] / table.at[term, "se"])) for term in terms}

    offered = [parse_term(term, dataset.protocol.instrument).name for term in model.terms]
    kept: tuple[str, ...] = ()
    visited = {frozenset(kept)}
    while True:
        staying, entering = p_values(kept), {}
        weakest = max(kept, key=staying.__getitem__, default=None)
        if weakest and staying[weakest] > P_TO_STAY:
            following = tuple(term for term in kept if term != weakest)
        else:
            for term in (term for term in offered if term not in kept):
                with suppress(Unestimable):
                    entering[term] = p_values((*kept, term))[term]
            best = min(entering, key=entering.__getitem__, default=None)
            following = (*kept, best) if best and entering[best] < P_TO_ENTER else kept
        if frozenset(following) in visited:
            return kept
        kept = following
        visited.add(frozenset(kept))


def refit(fit: Fit, kept_people: np.ndarray) -> np.ndarray | None:
    """The value set's decrements from some of the people, or None where they cannot determine it."""
    try:
        optimum = fit.likelihood.solve(
            fit.likelihood.sample.weights * kept_people, fit.optimum.parameters, 1e-4
        )
        analytic_covariance(fit.likelihood, optimum, "information")  # refuses what is not identified
    except (NotConverged, Unestimable):
        return None
    return fit.decrements(optimum.parameters)
