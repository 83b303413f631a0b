"""What a reader of a fit's results should know.

Whatever names an option is a note's advice, since a paper prints the notes without it.
"""

from collections.abc import Iterator

import numpy as np

from analysis.estimation.options import Model
from analysis.estimation.random_class import RANDOM_SHARE
from analysis.estimation.result import Fit
from fieldwork.dataset.pooling import pooling_warning
from fieldwork.protocol.states import typical_states
from groundwork.arrays import TOLERANCE
from groundwork.messages import Message, Option, ignored, note, warning
from groundwork.phrases import counted, listed, number, percent

STATES_NAMED = 6  # more are only counted


def notes_on(fit: Fit) -> list[Message]:
    return [
        *_on_the_arms(fit),
        *_on_the_scale(fit),
        *_on_the_mapping(fit),
        *_on_the_values(fit),
        *_on_the_answers(fit),
        *_on_the_classes(fit),
        *_on_the_random_class(fit),
        *_on_the_errors(fit),
    ]


def on_failed_draws(failed: int) -> Message:
    return note(
        "bootstrap_draws_failed",
        "{draws} could not be fitted, and are left out.",
        draws=counted(failed, "bootstrap draw"),
    )


def on_selection(asked: Model, fitted: Model) -> Message:
    return note(
        "terms_selected",
        "{method} selection kept {kept}, out of {offered}. The errors ignore the selection.",
        method="Backward" if asked.backward else "Stepwise",
        kept=listed(fitted.terms) or "no term",
        offered=listed(asked.terms),
    )


def _on_the_arms(fit: Fit) -> Iterator[Message]:
    model = fit.model
    tables = []
    if model.data != "dce" or model.is_anchored_on_ctto:
        tables.append("ctto")
    if model.data != "ctto":
        tables.append("dce")
    pooled = pooling_warning(fit.dataset, tables)
    if pooled:
        yield pooled.with_advice(
            note("compare_the_arms", "For a value set of each, compare them as subgroups.")
        )


def _on_the_scale(fit: Fit) -> Iterator[Message]:
    if fit.is_latent:
        latent = note("fit_is_latent", "Choices alone give a latent scale, not one for QALYs.")
        yield latent.with_advice(note("use_an_anchor", "Use {anchor}, or a hybrid.", anchor=Option("anchor")))
    if fit.model.rescale:
        yield note(
            "fit_is_rescaled",
            "The coefficients are as estimated, before rescaling. Those marked rescaled, the steps and the values are "
            "divided by 1 less the intercept, {divisor:.4f}.",
            divisor=float(fit.scaling.divisor(fit.optimum.parameters)),
        )


def _on_the_mapping(fit: Fit) -> Iterator[Message]:
    mapping = fit.mapping
    if not mapping:
        return
    is_censored = np.isinf(mapping.answers.high - mapping.answers.low).any()
    yield note(
        "choices_mapped",
        "The choices are mapped onto the {means} of {states} valued by cTTO.",
        means="Tobit means" if is_censored else "means",
        states=counted(len(mapping.states), "state"),
    )
    if mapping.left_out:
        states = listed(mapping.left_out)
        if len(mapping.left_out) > STATES_NAMED:
            states = counted(len(mapping.left_out), "state")
        yield note(
            "states_not_mapped",
            "The mapping leaves out {states}, for too few uncensored values that differ.",
            states=states,
        )


def _on_the_values(fit: Fit) -> Iterator[Message]:
    decrements = fit.decrements(fit.optimum.parameters)
    # Only a negative decrement can lift a state above full health.
    if not fit.is_latent and decrements.min() < 0:
        instrument = fit.form.instrument
        mildest = 1 + np.eye(len(instrument.levels), dtype=int)
        states = np.vstack([mildest, typical_states(instrument)])
        highest = 1 - (fit.form.design(states) @ decrements).min()
        if highest > 1 + TOLERANCE:
            yield warning(
                "fit_above_full_health",
                "some states are valued above full health, up to {highest:.3f}.",
                highest=float(highest),
            )
    if fit.model.covariates:
        yield note(
            "average_person",
            "The value set is that of the sample's average person. Each group is set against the largest.",
        )


def _on_the_answers(fit: Fit) -> Iterator[Message]:
    counts = fit.counts
    if fit.model.intervals and counts.get("intervals") == 0:
        yield note(
            "no_intervals",
            "No answer has a path that gives an interval, so this is the same model as one without intervals.",
        )
    if counts.get("without_path"):
        yield note(
            "answers_without_path",
            "Answers with no path stay points: {count:,}.",
            count=counts["without_path"],
        )
    if counts.get("intransitive"):
        yield note(
            "intransitive_choices",
            "Choices left out for contradicting the answers about dead: {count:,}.",
            count=counts["intransitive"],
        )


def _on_the_classes(fit: Fit) -> Iterator[Message]:
    if not fit.starts:
        return
    yield _on_the_starts(fit)
    if fit.best_starts.sum() < 2:
        doubt = note("optimum_reached_once", "A better optimum may exist.")
        yield doubt.with_advice(note("use_more_starts", "Use more {starts}.", starts=Option("starts")))
    yield note("mean_of_classes", "The value set is the mean of the classes' own, weighted by their shares.")
    if fit.model.is_anchored_on_ctto:
        yield note(
            "classes_share_anchor",
            "Each class is anchored on everybody's cTTO values, so the classes differ in shape and hardly in range.",
        )


def _on_the_starts(fit: Fit) -> Message:
    reached = int(fit.best_starts.sum())
    failed = int(np.isnan(fit.starts).sum())
    starts = counted(len(fit.starts), "start")
    loglik = number(fit.loglik, 2)
    if failed:
        return note(
            "starts_reached_and_failed",
            "{reached} of {starts} reached the best optimum, {loglik}, and {failed} did not converge.",
            reached=reached,
            starts=starts,
            loglik=loglik,
            failed=failed,
        )
    return note(
        "starts_reached",
        "{reached} of {starts} reached the best optimum, {loglik}.",
        reached=reached,
        starts=starts,
        loglik=loglik,
    )


def _on_the_random_class(fit: Fit) -> Iterator[Message]:
    if not fit.model.random_class:
        return
    place = fit.likelihood.names.index(RANDOM_SHARE)
    share = float(fit.optimum.parameters[place])
    if share == 0:
        yield note(
            "random_class_is_empty",
            "The random class is empty: its share is at its limit of 0, so the estimates are those of the model "
            "without it.",
        )
        if not fit.model.bootstrap:
            held = note("random_share_held", "The standard errors take that share as known.")
            yield held.with_advice(
                note(
                    "bootstrap_the_share",
                    "For its own error, use {bootstrap}.",
                    bootstrap=Option("bootstrap"),
                )
            )
        return
    yield note(
        "random_share",
        "The random class holds {share} of the people who made choices, with a standard error of {se} points. "
        "The coefficients describe the other people's choices.",
        share=percent(share, 1),
        se=number(100 * np.sqrt(fit.covariance[place, place]), 1),
    )
    yield note(
        "random_class_excludes_nobody",
        "With few choices from each person, or tastes that the model leaves out, that class takes in honest people "
        "too. Nobody is excluded by it.",
    )


def _on_the_errors(fit: Fit) -> Iterator[Message]:
    model = fit.model
    uses_seed = model.bootstrap or model.mixed or fit.starts
    if model.seed != Model.seed and not uses_seed:
        yield ignored("seed_unused", "the seed, as there is no bootstrap.")
    if model.mixed:
        simulated = note(
            "simulated_likelihood",
            "The likelihood is simulated, with {draws:,} draws for each person.",
            draws=model.draws,
        )
        yield simulated.with_advice(
            note("try_another_seed", "Another {seed} shows how much that matters.", seed=Option("seed"))
        )
    steps_held = len(fit.likelihood.binding_constraints(fit.optimum.parameters))
    if steps_held and not model.bootstrap:
        held = note("steps_held", "Steps held at 0: {count}.", count=steps_held)
        yield held.with_advice(
            note(
                "held_steps_known",
                "The errors take these as known; {bootstrap} does not.",
                bootstrap=Option("bootstrap"),
            )
        )
    if model.weights and model.se in ("information", "opg"):
        yield note(
            "errors_ignore_weights",
            "With sampling weights, only clustered, robust and bootstrap errors are valid.",
        )
    if fit.people <= fit.likelihood.parameter_count:
        yield note(
            "fewer_people_than_parameters",
            "There are fewer people than parameters, so the errors are unreliable.",
        )
