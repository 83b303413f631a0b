"""Stata and R code that scores data with a value set."""

import itertools
import re
import textwrap
from dataclasses import replace

from analysis.value_sets.formula import Formula
from analysis.value_sets.provenance import notes_on_use
from analysis.value_sets.value_set import ValueSet
from fieldwork.protocol.instrument import Instrument


def _number(figure: float) -> str:
    return f"{figure:.12f}".rstrip("0").rstrip(".")


def _signed(figure: float, times: str) -> str:
    return f"{'-' if figure < 0 else '+'} {_number(abs(figure))} * {times}"


def _is(instrument: Instrument, levels: str) -> str:
    """For the first dimensions, or for all."""
    return " & ".join(f"{code} == {level}" for code, level in zip(instrument.codes, levels, strict=False))


def _steps(formula: Formula) -> tuple[str, list[tuple[str, str]]]:
    """The value to begin with. Then each new value, from the last, with the rows that it is for if not all."""
    instrument = formula.instrument
    figures = [
        (f"({code} == {level})", figure)
        for code, own in zip(instrument.codes, formula.levels, strict=True)
        for level, figure in enumerate(own, 1)
        if figure != formula.is_product
    ]
    figures += [(term.formula(instrument), figure) for term, figure in formula.terms.items()]
    start = _number(formula.start)
    if formula.is_product:
        steps = [f"value * ({_number(figure)})^({times})" for times, figure in figures]
    elif (formula.divisor, formula.power) == (1, 1):
        steps = [f"value {_signed(-figure, times)}" for times, figure in figures]
    else:
        steps = [f"value {_signed(figure, times)}" for times, figure in figures]
        steps.append(f"{start} - (value / {_number(formula.divisor)})^{_number(formula.power)}")
        start = "0"
    fixed = [(_number(value), _is(instrument, state)) for state, value in formula.states.items()]
    return start, [(step, "") for step in steps] + fixed


def _comments(value_set: ValueSet, mark: str) -> list[str]:
    """Users' text keeps only signs that neither language acts on."""
    origin = value_set.origin
    lines = [
        *["FROM SIMULATED DATA."] * value_set.simulated,
        f"Adds value to data with the levels in {' '.join(value_set.instrument.codes)}.",
        "A level that is missing or out of range gives a missing value.",
        f"Made by Evenpoint from: {value_set.signature}",
        *filter(None, [origin.method, value_set.citation, origin.doi and f"doi {origin.doi}"]),
        *notes_on_use(value_set),
    ]
    plain = (re.sub(r"[^\w .,:()+*^/-]|/(?=[/*])|(?<=\*)/", "-", " ".join(line.split())) for line in lines)
    return [f"{mark} {part}" for line in plain for part in textwrap.wrap(line, 110)]


def stata_code(value_set: ValueSet) -> str:
    instrument, last = value_set.instrument, value_set.instrument.dimensions[-1]
    if isinstance(value_set.rule, Formula):
        start, steps = _steps(value_set.rule)
    else:
        start, steps = "0", []
        firsts = itertools.product(*("123456789"[:count] for count in instrument.levels[:-1]))
        for first, values in zip(firsts, value_set.values.reshape(-1, last.levels), strict=True):
            added = (_signed(value, f"({last.code} == {level})") for level, value in enumerate(values, 1))
            steps.append((f"value {' '.join(added)}", _is(instrument, "".join(first))))
    valid = " & ".join(
        f"inlist({d.code}, {', '.join('123456789'[: d.levels])})" for d in instrument.dimensions
    )
    lines = [*_comments(value_set, "*"), f"generate double value = {start} if {valid}"]
    lines += [f"quietly replace value = {step}{f' if {rows}' if rows else ''}" for step, rows in steps]
    return "\n".join([*lines, ""])


def r_code(value_set: ValueSet) -> str:
    """The levels are in a list of their own, as a dimension's code may be any word, and its column a factor."""
    dimensions = value_set.instrument.dimensions
    in_list = tuple(d.model_copy(update={"code": f"x$`{d.code}`"}) for d in dimensions)
    body = [f"x <- as.list(data[c({', '.join(repr(d.code) for d in dimensions)})])"]
    body += [f"{d.code} <- match({d.code}, 1:{d.levels})" for d in in_list]
    if isinstance(value_set.rule, Formula):
        instrument = value_set.instrument.model_copy(update={"dimensions": in_list})
        start, steps = _steps(replace(value_set.rule, instrument=instrument))
        body += [f"value <- {start}"]
        body += [f"value <- {f'ifelse({rows}, {step}, value)' if rows else step}" for step, rows in steps]
    else:
        body += [
            "values <- c(",
            *textwrap.wrap(", ".join(map(_number, value_set.values)), 106),
            ")",
            "place <- 0",
        ]
        body += [f"place <- place * {d.levels} + {d.code} - 1" for d in in_list]
        body.append("value <- values[place + 1]")
    body += ['data$value <- ifelse(is.na(Reduce("+", x)), NA, value)', "data"]
    lines = [
        *_comments(value_set, "#"),
        "score <- function(data) {",
        *(f"  {line}" for line in body),
        "}",
        "",
    ]
    return "\n".join(lines)
