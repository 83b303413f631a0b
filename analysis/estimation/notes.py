"""What a reader of a fit's results should know."""

from collections.abc import Iterator

import numpy as np

from analysis.estimation.covariance import binding_constraints
from analysis.estimation.options import Model
from analysis.estimation.result import Fit
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import typical_states
from groundwork.arrays import TOLERANCE
from groundwork.phrases import counted, listed, number

STATES_NAMED = 6


def notes_on(fit: Fit) -> list[str]:
    return [*_on_the_scale(fit), *_on_the_answers(fit), *_on_the_classes(fit), *_on_the_errors(fit)]


def _mild_and_typical(instrument: Instrument) -> np.ndarray:
    return np.vstack([1 + np.eye(len(instrument.levels), dtype=int), typical_states(instrument)])


def _on_the_scale(fit: Fit) -> Iterator[str]:
    model = fit.model
    if fit.is_latent:
        yield "Choices alone give a latent scale, not one for QALYs. Use --anchor, or a hybrid."
    if model.rescale:
        yield (
            "The coefficients are as estimated, before rescaling. Those marked rescaled, the steps and the values are "
            f"divided by 1 less the intercept, {fit.scaling.divisor(fit.optimum.parameters):.4f}."
        )
    if mapping := fit.scaling.mapping:
        kind = "Tobit means" if np.isinf(mapping.answers.high - mapping.answers.low).any() else "means"
        yield f"The choices are mapped onto the {kind} of {counted(len(mapping.states), 'state')} valued by cTTO."
        if left_out := mapping.left_out:
            named = listed(left_out) if len(left_out) <= STATES_NAMED else counted(len(left_out), "state")
            yield f"The mapping leaves out {named}, for too few uncensored values that differ."
    if not fit.is_latent and (decrements := fit.decrements(fit.optimum.parameters)).min() < 0:
        highest = 1 - (fit.form.design(_mild_and_typical(fit.form.instrument)) @ decrements).min()
        if highest > 1 + TOLERANCE:
            yield f"Warning: some states are valued above full health, up to {highest:.3f}."
    if model.covariates:
        yield "The value set is that of the sample's average person. Each group is set against the largest."


def _on_the_answers(fit: Fit) -> Iterator[str]:
    counts = fit.likelihood.sample.counts
    if fit.model.intervals and counts.get("intervals") == 0:
        yield "No answer has a path that gives an interval, so this is the same model as one without intervals."
    if counts.get("without_path"):
        yield f"Answers with no path stay points: {counts['without_path']:,}."
    if counts.get("intransitive"):
        yield f"Choices left out for contradicting the answers about dead: {counts['intransitive']:,}."


def _on_the_classes(fit: Fit) -> Iterator[str]:
    if not fit.starts:
        return
    reached, failed = int(fit.best_starts.sum()), int(np.isnan(fit.starts).sum())
    yield (
        f"{reached} of {counted(len(fit.starts), 'start')} reached the best optimum, {number(fit.loglik, 2)}"
        + (f", and {failed} did not converge." if failed else ".")
    )
    if reached < 2:
        yield "A better optimum may exist. Use more --starts."
    yield "The value set is the mean of the classes' own, weighted by their shares."
    if fit.likelihood.of_anchor:
        yield "Each class is anchored on everybody's cTTO values, so the classes differ in shape and hardly in range."


def _on_the_errors(fit: Fit) -> Iterator[str]:
    model, held = fit.model, len(binding_constraints(fit.likelihood, fit.optimum.parameters))
    if model.seed != Model.seed and not (model.bootstrap or model.mixed or fit.starts):
        yield "Ignored: the seed, as there is no bootstrap."
    if model.mixed:
        yield (
            f"The likelihood is simulated, with {model.draws:,} draws for each person. "
            "Another --seed shows how much that matters."
        )
    if held and not model.bootstrap:
        yield f"Steps held at 0: {held}. The errors take these as known; --bootstrap does not."
    if model.weights and model.se in ("information", "opg"):
        yield "With sampling weights, only clustered, robust and bootstrap errors are valid."
    if fit.likelihood.sample.counts["people"] <= len(fit.likelihood.names) - fit.likelihood.of_anchor:
        yield "There are fewer people than parameters, so the errors are unreliable."
