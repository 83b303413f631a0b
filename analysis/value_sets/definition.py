"""The value-set file, which `docs/formats.md` describes: reading it, and writing it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal

import tomli_w
from pydantic import Field, ValidationError

from analysis.value_sets.formula import Formula
from analysis.value_sets.instruments import FIVE_LEVEL, STANDARD, is_out_of_order, standard_named
from analysis.value_sets.terms import Term, parse_term, reads_two_ways
from analysis.value_sets.value_set import Origin, SecondSource, ValueSet
from fieldwork.protocol.instrument import Dimension, Instrument
from groundwork.errors import InputError, quoted
from groundwork.toml import Section, describe_errors

MOST_TERMS, MOST_FIXED_STATES = 200, 1000
Figure = Annotated[float, Field(strict=True)]  # or true would be 1


class _Figures(Section):
    levels: dict[str, Annotated[tuple[Figure, ...], Field(min_length=2, max_length=9)]] = Field(
        {}, max_length=12
    )
    terms: dict[str, Figure] = Field({}, max_length=MOST_TERMS)
    states: dict[str, Figure] = Field({}, max_length=MOST_FIXED_STATES)


class _SecondSource(_Figures):
    name: str = Field(min_length=1, max_length=200)
    differs: str = Field(default="", max_length=1000)


class Definition(Origin, _Figures):
    format: Literal[1] = 1
    name: str = Field(default="", max_length=80)
    version: str = Field(default="", max_length=20)
    instrument: str = Field(min_length=1, max_length=80)
    citation: str = Field(default="", max_length=1000)
    scale: Literal["utility", "score"] | None = None
    simulated: bool = False
    own_order: bool = False
    form: Literal["sum", "product"] = "sum"
    start: Figure = 1
    divisor: Figure = Field(default=1, gt=0)
    power: Figure = Field(default=1, gt=0)
    second_source: _SecondSource | None = None
    crosswalk_remarks: str = Field(default="", max_length=1000)


def defined(content: dict[str, Any], file_name: str) -> ValueSet:
    try:
        return _value_set(Definition.model_validate(content), content, file_name)
    except ValidationError as error:
        problems = describe_errors(error)
    except InputError as error:
        problems = error.problems
    raise InputError(*(f"{file_name}, {problem}" for problem in problems))


def _value_set(given: Definition, content: dict[str, Any], file_name: str) -> ValueSet:
    if given.form == "product" and (given.divisor, given.power) != (1, 1):
        raise InputError("form: a product takes no divisor and no power.")
    instrument = _instrument(given)
    neutral = [[float(given.form == "product")] * count for count in instrument.levels]
    bare = Formula(instrument, neutral, {}, given.start, given.divisor, given.power, given.form == "product")
    formula, second_source = _with(given, bare), None
    if second := given.second_source:
        other = _with(second, formula, "second_source.")
        own = ValueSet(second.name, instrument, other) if other != formula else None
        if second.differs and not own:
            raise InputError("second_source.differs: give its own figures too, or say this under remarks.")
        second_source = SecondSource(second.name, second.differs, own)
    return ValueSet(
        given.name or file_name,
        instrument,
        formula,
        given.version,
        given.citation,
        main_effects=formula.main_effects,
        is_utility=given.scale != "score",
        simulated=given.simulated,
        origin=Origin(**given.model_dump(include=set(Origin.model_fields))),
        second_source=second_source,
        definition=content,
    )


def _instrument(given: Definition) -> Instrument:
    if not given.levels and not given.terms:
        raise InputError("levels: there are no figures. Give each dimension's under [levels].")
    if standard := standard_named(given.instrument):
        if given.levels and (lacking := set(standard.codes) - {code.lower() for code in given.levels}):
            raise InputError(f"levels: {standard.name} also needs {', '.join(sorted(lacking))}.")
        return standard
    if len(given.levels) < 2:
        names = ", ".join(own.name for own in STANDARD)
        raise InputError(f"levels: an instrument other than {names} needs 2 to 12 dimensions here.")
    if odd := [code for code in given.levels if not re.fullmatch("[A-Za-z]{1,8}", code)]:
        raise InputError(
            f"levels: {quoted(odd[0])} is no code for a dimension. Use 1 to 8 letters, from a to z."
        )
    dimensions = (Dimension(code=code.lower(), levels=len(own)) for code, own in given.levels.items())
    instrument = Instrument(name=given.instrument[:60], dimensions=tuple(dimensions))
    if is_out_of_order(instrument) and not given.own_order:
        raise InputError(
            f"levels: a state's digits would be in the order {' '.join(instrument.codes)}, and not "
            f"{' '.join(FIVE_LEVEL.codes)}. Put the lines in that order. If yours is right, add own_order = true."
        )
    return instrument


def _with(figures: _Figures, formula: Formula, where: str = "") -> Formula:
    """The formula with these figures in place of its own."""
    instrument, terms = formula.instrument, dict(formula.terms)
    problems = list(_misfits(figures, formula))
    named: dict[tuple[Any, ...], str] = {}
    for name, figure in figures.terms.items():
        try:
            term = _term(name, instrument)
        except InputError as error:
            problems.append(f"terms: {error}")
            continue
        if (first := named.setdefault(tuple(sorted(term.factors, key=repr)), name)) != name:
            problems.append(f"terms: {quoted(first)} and {quoted(name)} are the same term.")
        terms[term] = figure
    if problems:
        raise InputError(*(where + problem for problem in problems))
    levels = {code.lower(): list(own) for code, own in figures.levels.items()}
    return replace(
        formula,
        levels=[levels.get(code, own) for code, own in zip(instrument.codes, formula.levels, strict=True)],
        terms=terms,
        states={**formula.states, **figures.states},
    )


def _term(name: str, instrument: Instrument) -> Term:
    term = parse_term(name.upper(), instrument)
    if reads_two_ways(term.name, instrument):
        raise InputError(
            f"{quoted(name)} could be a dimension's level or a count of dimensions. Put a level's loss under "
            "[levels], and write a count with # in front, in quotation marks."
        )
    top = str(max(instrument.levels))
    if any(min(f.given_any or f.levels or "1") > top for f in term.factors):
        raise InputError(f"{quoted(name)} never applies, as no level is above {top}.")
    return term


def _misfits(figures: _Figures, formula: Formula) -> Iterator[str]:
    instrument, first = formula.instrument, int(formula.is_product)
    counts, seen = dict(zip(instrument.codes, instrument.levels, strict=True)), set()
    for code, own in figures.levels.items():
        if code.lower() in seen:
            yield f"levels: {quoted(code)} is there twice."
        elif code.lower() not in counts:
            yield f"levels: {instrument.name} has no dimension {quoted(code)}. Give another instrument its own name."
        elif own[0] != first:
            yield f"levels.{code}: begin with level 1, whose figure is {first}."
        elif len(own) != counts[code.lower()]:
            yield f"levels.{code}: give {counts[code.lower()]} figures, one for each level, not {len(own)}."
        seen.add(code.lower())
    for state in figures.states:
        if not re.fullmatch(instrument.state_pattern, state):
            yield f"states: {quoted(state)} is not a state ({instrument.state_rule})."


def as_toml(content: dict[str, Any], within: str = "") -> str:
    """With each list on one line, which tomli-w would break up."""
    text, tables = "", ""
    for key, value in content.items():
        if isinstance(value, dict):
            tables += f"\n[{within}{key}]\n{as_toml(value, f'{within}{key}.')}" if value else ""
        elif isinstance(value, list):
            text += f"{key} = {value}\n"
        else:
            text += tomli_w.dumps({key: value})
    return text + tables


def file_of(value_set: ValueSet) -> str:
    """Under the name, version and citation that it has now. It may be edited, so it claims no agreement."""
    is_disputed = value_set.second_source and value_set.second_source.own
    left_out = {"crosswalk_remarks"} | (set() if is_disputed else {"second_source"})
    kept = {
        key: own
        for key, own in value_set.definition.items()
        if not (value_set.is_built_in and key in left_out)
    }
    naming = {
        key: getattr(value_set, key) for key in ("name", "version", "citation") if getattr(value_set, key)
    }
    return as_toml({"format": 1} | naming | kept | naming)
