"""A fitted model, in sentences."""

from collections.abc import Mapping

from analysis.estimation.result import Fit
from analysis.value_sets.terms import Factor, Term
from fieldwork.protocol.instrument import Instrument
from groundwork.phrases import listed, number


def _those_that_apply(sentences: Mapping[str, object]) -> str:
    return " ".join(text for text, applies in sentences.items() if applies)


def _of_values(fit: Fit) -> str:
    model = fit.model
    return _those_that_apply(
        {
            "The outcome of a cTTO task was its disutility, 1 less the value.": True,
            f"Its errors were {model.errors}.": not model.robust_regression,
            "A value at the floor was censored there.": model.censor,
            "A value of 1 was censored there.": model.censor_top,
            "A 0 was read as 0 or lower where lead time had not been shown.": model.censor_zero,
            f"Values were censored at {number(model.censor_below, 2)} and below.": model.censor_below
            is not None,
            f"Values were censored at {number(model.censor_above, 2)} and above.": model.censor_above
            is not None,
            "Each answer was read as the interval that its path of offers leaves open.": model.intervals,
            "The errors' log SD was linear in the levels.": model.heteroscedastic,
            "Each person had a normal random intercept.": model.random_intercept,
            f"The mean was adjusted for {listed(model.covariates)}.": model.covariates,
        }
    )


def _of_choices(fit: Fit) -> str:
    model, with_dead = fit.model, fit.model.anchor.startswith("dead")
    terms = (
        "Every coefficient was" if "ALL" in model.mixed else f"The coefficients of {listed(model.mixed)} were"
    )
    return _those_that_apply(
        {
            f"The outcome of a choice followed a {model.link} in the two disutilities' difference.": not with_dead,
            "Two states and dead followed a rank-ordered logit, with dead at 0.": with_dead,
            "Only people who put some state below dead were used.": model.anchor == "dead-wtd",
            "Its log scale was linear in the levels.": model.heteroscedastic_choices,
            f"{terms} normal between people and fixed within one, "
            f"{'with' if model.correlated else 'without'} correlations.": model.mixed,
            "Both tasks shared their coefficients, and the choices had a scale of their own.": model.data
            == "hybrid",
            "The scale was set so that the worst state has its mean cTTO value.": model.anchor
            == "worst-state",
            f"A least-squares line {'with' if model.intercept else 'without'} a constant mapped the result onto the "
            "valued states' mean disutilities.": model.anchor == "mapping",
            "The scale is latent.": fit.is_latent,
        }
    )


def _of_the_mean(fit: Fit) -> str:
    model = fit.model
    return _those_that_apply(
        {
            "The terms were a dummy for each level of each dimension, against level 1.": model.form == "main",
            "A loss was the dimension's weight times the level's share (CALE).": model.form == "cale",
            f"The further terms were {listed(model.terms)}.": model.terms,
            "A constant applied to every state but full health.": model.intercept and not model.rescale,
            "Values were divided by 1 less the constant.": model.rescale,
            "No step between levels could be negative.": model.monotone,
            f"The variance depended on {listed(model.variance_covariates)}.": model.variance_covariates,
            f"People fell into {model.classes} latent classes, each with its own parameters.": model.classes
            > 1,
        }
    )


def _of_the_estimator(fit: Fit) -> str:
    model, estimator = fit.model, "maximum likelihood"
    if model.robust_regression:
        estimator = f"robust regression (Huber and then biweight iterations, tuning constant {model.tune:g})"
    elif model.mixed:
        estimator = (
            f"maximum simulated likelihood, with {model.draws:,} scrambled Sobol draws for each person"
        )
    elif model.random_intercept:
        estimator += ", with adaptive quadrature"
    weighted = " and sampling weights" * model.weights
    return f"It was estimated by {estimator}{weighted}. Standard errors: {model.errors_in_words}."


def in_words(fit: Fit) -> str:
    model, parts = fit.model, []
    if model.data != "dce":
        parts.append(_of_values(fit))
    if model.data != "ctto":
        parts.append(_of_choices(fit))
    if model.anchor == "mapping":
        parts.append(_of_values(fit))
    return " ".join([*parts, _of_the_mean(fit), _of_the_estimator(fit)])


def _factor_in_words(factor: Factor, instrument: Instrument) -> str:
    def at(levels: str) -> str:
        return f"at level {' or '.join(level for level in levels if int(level) <= max(instrument.levels))}"

    by_kind = {
        "count": f"the number of dimensions {at(factor.levels)}",
        "beyond_first": f"the number of dimensions {at(factor.levels)}, beyond the first",
        "any": f"1 if any dimension is {at(factor.levels)}",
        "none": f"1 if no dimension is {at(factor.levels)}",
        "all": f"1 if every dimension is {at(factor.levels)}",
    }
    if factor.dimension is None:
        text = by_kind[factor.kind]
    else:
        code = instrument.codes[factor.dimension].upper()
        text = f"{code}'s level less 1" if factor.kind == "steps" else f"1 if {code} is {at(factor.levels)}"
    text += f", provided that some dimension is {at(factor.given_any)}" * bool(factor.given_any)
    return f"the square of {text}" if factor.power == 2 else text


def term_in_words(term: Term, instrument: Instrument) -> str:
    text = ", times ".join(_factor_in_words(factor, instrument) for factor in term.factors)
    return text + " (and otherwise nothing)" * any(word in text for word in ("1 if", "provided"))
