"""A fitted model, in sentences. Each option declares its own, and here they are put in order."""

from analysis.estimation.options import Model
from analysis.estimation.options.declaration import Topic
from analysis.estimation.result import Fit
from analysis.value_sets.terms import Factor, Term
from fieldwork.protocol.instrument import Instrument
from groundwork.phrases import listed

_COUNTING_KINDS = ("count", "beyond_first")  # the other factors of a whole state are 1 or 0


def in_words(fit: Fit) -> str:
    model = fit.model
    sentences = []
    if model.data != "dce":
        sentences += _on_ctto(model)
    if model.data != "ctto":
        sentences += model.words_on(Topic.CHOICE_MODEL) + model.words_on(Topic.CHOICE_SCALE)
    if model.anchor == "mapping":
        sentences += _on_ctto(model)
    sentences += model.words_on(Topic.TERMS) + model.words_on(Topic.WHOLE_MODEL)
    sentences += _on_the_estimator(model)
    return " ".join(sentences)


def _on_ctto(model: Model) -> list[str]:
    return [
        "The outcome of a cTTO task was its disutility, 1 less the value.",
        *model.words_on(Topic.CTTO_ERRORS),
        *model.words_on(Topic.CENSORING),
        *model.words_on(Topic.CTTO_MODEL),
    ]


def _on_the_estimator(model: Model) -> list[str]:
    estimator = model.words_on(Topic.ESTIMATOR) or ["maximum likelihood"]
    means = listed(estimator + model.words_on(Topic.ESTIMATOR_USES))
    return [f"It was estimated by {means}.", f"Standard errors: {model.errors_in_words}."]


def term_in_words(term: Term, instrument: Instrument) -> str:
    text = ", times ".join(_factor_in_words(factor, instrument) for factor in term.factors)
    if any(_is_conditional(factor) for factor in term.factors):
        return f"{text} (and otherwise nothing)"
    return text


def _is_conditional(factor: Factor) -> bool:
    if factor.given_any:
        return True
    if factor.dimension is not None:
        return factor.kind != "steps"
    return factor.kind not in _COUNTING_KINDS


def _factor_in_words(factor: Factor, instrument: Instrument) -> str:
    at_levels = _at(factor.levels, instrument)
    if factor.dimension is None:
        text = {
            "count": f"the number of dimensions {at_levels}",
            "beyond_first": f"the number of dimensions {at_levels}, beyond the first",
            "any": f"1 if any dimension is {at_levels}",
            "none": f"1 if no dimension is {at_levels}",
            "all": f"1 if every dimension is {at_levels}",
        }[factor.kind]
    else:
        code = instrument.codes[factor.dimension].upper()
        text = f"1 if {code} is {at_levels}"
        if factor.kind == "steps":
            text = f"{code}'s level less 1"
    if factor.given_any:
        text += f", provided that some dimension is {_at(factor.given_any, instrument)}"
    if factor.power == 2:
        return f"the square of {text}"
    return text


def _at(levels: str, instrument: Instrument) -> str:
    """`levels` has a digit for each. Those that the instrument lacks are not named."""
    existing = [level for level in levels if int(level) <= max(instrument.levels)]
    return f"at level {' or '.join(existing)}"
