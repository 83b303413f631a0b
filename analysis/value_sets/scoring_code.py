"""Stata and R code that scores data with a value set."""

import itertools
import re
import textwrap
from dataclasses import replace
from typing import NamedTuple

from analysis.value_sets.formula import Formula
from analysis.value_sets.provenance import notes_on_use
from analysis.value_sets.value_set import ValueSet
from fieldwork.protocol.instrument import Instrument
from groundwork.messages import sentences

_LEVELS = "123456789"
# In a comment, users' text keeps only signs that neither language acts on. Stata acts on //, /* and */.
_COULD_ACT = re.compile(r"[^\w .,:()+*^/-]|/(?=[/*])|(?<=\*)/")


def _number(figure: float) -> str:
    return f"{figure:.12f}".rstrip("0").rstrip(".")


def _signed(figure: float, times: str) -> str:
    return f"{'-' if figure < 0 else '+'} {_number(abs(figure))} * {times}"


def _is(instrument: Instrument, levels: str) -> str:
    """For the first dimensions, or for all."""
    return " & ".join(f"{code} == {level}" for code, level in zip(instrument.codes, levels, strict=False))


class _Step(NamedTuple):
    """One line of the code, which replaces `value`."""

    new_value: str
    only_where: str = ""


def _figures(formula: Formula) -> list[tuple[str, float]]:
    """Each coefficient, with the expression that it is applied to."""
    instrument = formula.instrument
    figures = []
    for code, by_level in zip(instrument.codes, formula.levels, strict=True):
        for level, figure in enumerate(by_level, 1):
            if figure != formula.neutral_figure:
                figures.append((f"({code} == {level})", figure))
    return figures + [(term.formula(instrument), figure) for term, figure in formula.terms.items()]


def _steps_of_a_formula(formula: Formula) -> tuple[str, list[_Step]]:
    """The value to begin with, and the steps from there."""
    figures = _figures(formula)
    start = _number(formula.start)
    if formula.is_product:
        steps = [_Step(f"value * ({_number(figure)})^({times})") for times, figure in figures]
    elif formula.divisor == 1 and formula.power == 1:
        steps = [_Step(f"value {_signed(-figure, times)}") for times, figure in figures]
    else:  # the losses are summed first, and then bent
        steps = [_Step(f"value {_signed(figure, times)}") for times, figure in figures]
        steps.append(_Step(f"{start} - (value / {_number(formula.divisor)})^{_number(formula.power)}"))
        start = "0"
    for state, value in formula.states.items():
        steps.append(_Step(_number(value), only_where=_is(formula.instrument, state)))
    return start, steps


def _steps_of_a_table(value_set: ValueSet) -> list[_Step]:
    """A step for each mix of all dimensions but the last, which keeps Stata's lines few and short."""
    instrument = value_set.instrument
    last = instrument.dimensions[-1]
    mixes = itertools.product(*[_LEVELS[:count] for count in instrument.levels[:-1]])
    steps = []
    for mix, values in zip(mixes, value_set.values.reshape(-1, last.levels), strict=True):
        added = [_signed(value, f"({last.code} == {level})") for level, value in enumerate(values, 1)]
        steps.append(_Step(f"value {' '.join(added)}", only_where=_is(instrument, "".join(mix))))
    return steps


def _comments(value_set: ValueSet, mark: str) -> list[str]:
    origin = value_set.origin
    lines = [
        f"Adds value to data with the levels in {' '.join(value_set.instrument.codes)}.",
        "A level that is missing or out of range gives a missing value.",
        f"Made by Evenpoint from: {value_set.signature}",
        origin.method,
        value_set.citation,
    ]
    if value_set.simulated:
        lines.insert(0, "FROM SIMULATED DATA.")
    if origin.doi:
        lines.append(f"doi {origin.doi}")
    lines += sentences(notes_on_use(value_set))
    comments = []
    for line in lines:
        harmless = _COULD_ACT.sub("-", " ".join(line.split()))
        comments += [f"{mark} {part}" for part in textwrap.wrap(harmless, 110)]
    return comments


def stata_code(value_set: ValueSet) -> str:
    if isinstance(value_set.rule, Formula):
        start, steps = _steps_of_a_formula(value_set.rule)
    else:
        start = "0"
        steps = _steps_of_a_table(value_set)
    is_valid = " & ".join(
        f"inlist({dimension.code}, {', '.join(_LEVELS[: dimension.levels])})"
        for dimension in value_set.instrument.dimensions
    )
    lines = [*_comments(value_set, "*"), f"generate double value = {start} if {is_valid}"]
    for step in steps:
        if step.only_where:
            lines.append(f"quietly replace value = {step.new_value} if {step.only_where}")
        else:
            lines.append(f"quietly replace value = {step.new_value}")
    return "\n".join(lines) + "\n"


def r_code(value_set: ValueSet) -> str:
    """The levels are in a list of their own, as a dimension's code may be any word, and its column a factor."""
    dimensions = value_set.instrument.dimensions
    in_list = tuple(
        dimension.model_copy(update={"code": f"x$`{dimension.code}`"}) for dimension in dimensions
    )
    body = [f"x <- as.list(data[c({', '.join(repr(dimension.code) for dimension in dimensions)})])"]
    body += [f"{dimension.code} <- match({dimension.code}, 1:{dimension.levels})" for dimension in in_list]
    if isinstance(value_set.rule, Formula):
        instrument = value_set.instrument.model_copy(update={"dimensions": in_list})
        start, steps = _steps_of_a_formula(replace(value_set.rule, instrument=instrument))
        body.append(f"value <- {start}")
        for step in steps:
            if step.only_where:
                body.append(f"value <- ifelse({step.only_where}, {step.new_value}, value)")
            else:
                body.append(f"value <- {step.new_value}")
    else:
        values = ", ".join(_number(value) for value in value_set.values)
        body += ["values <- c(", *textwrap.wrap(values, 106), ")", "place <- 0"]
        body += [f"place <- place * {dimension.levels} + {dimension.code} - 1" for dimension in in_list]
        body.append("value <- values[place + 1]")
    body += ['data$value <- ifelse(is.na(Reduce("+", x)), NA, value)', "data"]
    lines = [*_comments(value_set, "#"), "score <- function(data) {", *[f"  {line}" for line in body], "}"]
    return "\n".join(lines) + "\n"
