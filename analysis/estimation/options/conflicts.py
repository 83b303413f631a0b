"""The values, and the combinations of options, that make no sense."""

from collections.abc import Iterator
from numbers import Real

from analysis.estimation.options.catalogue import DECLARATIONS, Options
from analysis.estimation.options.declaration import About, option
from groundwork.messages import Message, problem

MOST_BOOTSTRAP_DRAWS = 10_000
LOWEST_TUNE = 2
HIGHEST_TUNE = 100
LOWEST_CENSORING_LIMIT = -100  # far below any task's floor


def problems_with(model: Options) -> list[Message]:
    return [
        *_by_declaration(model),
        *_with_answers_left_out(model),
        *_with_robust_regression(model),
        *_with_the_scale(model),
        *_with_selection(model),
        *_with_resampling(model),
        *_with_censoring_limits(model),
    ]


def _by_declaration(model: Options) -> Iterator[Message]:
    chosen = model.chosen
    for name, declared in DECLARATIONS.items():
        yield from declared.problems(name, getattr(model, name))
        if name not in chosen:
            continue
        for other in declared.not_with:
            if other in chosen:
                yield problem(
                    "model_options_conflict",
                    "{option} cannot go with {other}.",
                    option=option(name),
                    other=option(other),
                )
        if declared.belongs_to and declared.belongs_to not in chosen:
            yield problem(
                "model_option_alone",
                "{option} belongs to {other}.",
                option=option(name),
                other=option(declared.belongs_to),
            )


def _chosen_about(model: Options, *answers: About) -> list[str]:
    return [name for name in model.chosen if DECLARATIONS[name].about in answers]


def _with_answers_left_out(model: Options) -> Iterator[Message]:
    if model.data == "dce":
        unusable = _chosen_about(model, About.CTTO, About.CTTO_OR_MAPPING)
        if model.anchor == "mapping":
            unusable = _chosen_about(model, About.CTTO)
        for name in unusable:
            yield problem(
                "model_option_needs_ctto",
                "{option} is about cTTO values, which {data} leaves out.",
                option=option(name),
                data=option("data", "dce"),
            )
    if model.data == "ctto":
        for name in _chosen_about(model, About.CHOICES):
            yield problem(
                "model_option_needs_choices",
                "{option} is about choices, which {data} leaves out.",
                option=option(name),
                data=option("data", "ctto"),
            )
    if model.mixed and model.data != "dce":
        yield problem(
            "mixed_needs_choices_alone",
            "{mixed} is a model of choices alone, so it needs {data}. An {anchor} brings in the cTTO values.",
            mixed=option("mixed"),
            data=option("data", "dce"),
            anchor=option("anchor"),
        )


def _with_robust_regression(model: Options) -> Iterator[Message]:
    if "tune" in model.chosen and not (model.robust_regression and LOWEST_TUNE <= model.tune <= HIGHEST_TUNE):
        yield problem(
            "tune_out_of_place",
            "{tune} belongs to {robust}, and lies between {lowest} and {highest}.",
            tune=option("tune"),
            robust=option("robust_regression"),
            lowest=LOWEST_TUNE,
            highest=HIGHEST_TUNE,
        )
    if not model.robust_regression:
        return
    for name in model.chosen:
        if not DECLARATIONS[name].suits_robust_regression:
            yield problem(
                "not_with_robust_regression",
                "Robust regression is weighted least squares on points, so it cannot take {option}.",
                option=option(name),
            )
    if model.data != "ctto":
        yield problem("robust_needs_ctto", "Robust regression needs {data}.", data=option("data", "ctto"))
    if model.se in ("information", "opg"):
        yield problem(
            "robust_has_no_likelihood",
            "Robust regression has no likelihood, so its errors are clustered, robust or bootstrapped.",
        )


def _with_the_scale(model: Options) -> Iterator[Message]:
    if model.anchor and model.data != "dce":
        yield problem(
            "anchor_needs_choices_alone",
            "{anchor} puts choices alone on the QALY scale, so it needs {data}.",
            anchor=option("anchor"),
            data=option("data", "dce"),
        )
    changes_the_logit = _chosen_about(model, About.CHOICES) or model.variance_covariates or model.mixed
    if model.is_anchored_on_dead and model.random_class:
        yield problem(
            "dead_with_random_class",
            "{random_class} is about choices between two, so it cannot go with {anchor}, which ranks three.",
            random_class=option("random_class"),
            anchor=option("anchor", model.anchor),
        )
    elif model.is_anchored_on_dead and changes_the_logit:
        yield problem(
            "dead_has_one_scale",
            "The anchors with dead are rank-ordered logits with one scale, so they take no other link or scale.",
        )
    if model.anchor and model.rescale:
        yield problem(
            "anchor_with_rescale",
            "{anchor} sets the scale, so it cannot take {rescale}.",
            anchor=option("anchor"),
            rescale=option("rescale"),
        )
    if model.rescale and not model.intercept:
        yield problem(
            "rescale_needs_intercept",
            "{rescale} divides by 1 less the intercept, so it needs {intercept}.",
            rescale=option("rescale"),
            intercept=option("intercept"),
        )


def _with_selection(model: Options) -> Iterator[Message]:
    for name in ("stepwise", "backward"):
        if name in model.chosen and not model.terms:
            yield problem(
                "selection_needs_terms",
                "{option} chooses among {terms}, so it needs some.",
                option=option(name),
                terms=option("terms"),
            )


def _with_resampling(model: Options) -> Iterator[Message]:
    if model.bootstrap and "se" in model.chosen:
        yield problem(
            "bootstrap_with_se",
            "{bootstrap} gives the standard errors, so leave out {se}.",
            bootstrap=option("bootstrap"),
            se=option("se"),
        )
    if model.bootstrap and not 2 <= model.bootstrap <= MOST_BOOTSTRAP_DRAWS:
        yield problem(
            "bootstrap_out_of_range",
            "{bootstrap} takes 2 to {most:,} draws.",
            bootstrap=option("bootstrap"),
            most=MOST_BOOTSTRAP_DRAWS,
        )
    if model.seed < 0:
        yield problem("negative_seed", "{seed} cannot be negative.", seed=option("seed"))


def _with_censoring_limits(model: Options) -> Iterator[Message]:
    limits = [limit for limit in (model.censor_below, model.censor_above) if limit is not None]
    if not all(isinstance(limit, Real) and LOWEST_CENSORING_LIMIT <= float(limit) <= 1 for limit in limits):
        yield problem(
            "censoring_limit_not_a_value",
            "A censoring limit is a value, not a disutility, so it is a number up to 1, such as -0.5.",
        )
    elif len(limits) == 2 and limits[0] >= limits[1]:
        yield problem(
            "censoring_limits_reversed",
            "{below} must be lower than {above}.",
            below=option("censor_below"),
            above=option("censor_above"),
        )
