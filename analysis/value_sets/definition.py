"""Read and write a value set's TOML file of coefficients, which `docs/formats.md` describes.

`Definition` is the file's schema, and checks each setting alone. `defined` then checks that the settings fit each other
and the instrument, and makes the `ValueSet`. A problem names its place in the file.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Literal

import tomli_w
from pydantic import Field, ValidationError

from analysis.value_sets.formula import Formula, neutral_figure
from analysis.value_sets.instruments import FIVE_LEVEL, STANDARD, is_out_of_order, standard_named
from analysis.value_sets.terms import Factor, Term, parse_term, reads_two_ways
from analysis.value_sets.value_set import Origin, SecondSource, ValueSet
from fieldwork.protocol.instrument import Dimension, Instrument
from groundwork.errors import InputError, Problem, quoted
from groundwork.messages import Message, Setting, problem
from groundwork.toml import Section, describe_errors

MOST_TERMS = 200
MOST_FIXED_STATES = 1000
LONGEST_INSTRUMENT_NAME = 60  # that `Instrument` takes

Figure = Annotated[float, Field(strict=True)]  # or true would be 1
FiguresByLevel = Annotated[tuple[Figure, ...], Field(min_length=2, max_length=9)]


class _Figures(Section):
    """The three tables of figures. A second source may have its own, for those on which it differs."""

    levels: dict[str, FiguresByLevel] = Field({}, max_length=12)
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


def defined(content: Mapping[str, object], file_name: str) -> ValueSet:
    """The value set of a parsed file."""
    problems: Sequence[Problem]
    try:
        return _value_set(content, file_name)
    except ValidationError as error:
        problems = describe_errors(error)
    except InputError as error:
        problems = error.messages
    in_file = [
        problem("in_value_set_file", "{file}, {fault}", file=file_name, fault=fault) for fault in problems
    ]
    raise InputError(*in_file)


def _problem_at(*path: str, reason: Problem) -> Message:
    return problem("bad_value_set_setting", "{where}: {reason}", where=Setting(path), reason=reason)


def _value_set(content: Mapping[str, object], file_name: str) -> ValueSet:
    definition = Definition.model_validate(content)
    formula = _with_figures(_formula_without_figures(definition), definition)
    return ValueSet(
        definition.name or file_name,
        formula.instrument,
        formula,
        definition.version,
        definition.citation,
        main_effects=formula.main_effects,
        is_utility=definition.scale != "score",
        simulated=definition.simulated,
        origin=Origin(**definition.model_dump(include=set(Origin.model_fields))),
        second_source=_second_source(definition.second_source, formula),
        definition=dict(content),
    )


def _formula_without_figures(definition: Definition) -> Formula:
    is_product = definition.form == "product"
    if is_product and (definition.divisor != 1 or definition.power != 1):
        raise InputError(_problem_at("form", reason="a product takes no divisor and no power."))
    instrument = _instrument(definition)
    neutral = float(neutral_figure(is_product=is_product))
    return Formula(
        instrument,
        levels=[[neutral] * count for count in instrument.levels],
        start=definition.start,
        divisor=definition.divisor,
        power=definition.power,
        is_product=is_product,
    )


def _second_source(source: _SecondSource | None, formula: Formula) -> SecondSource | None:
    if source is None:
        return None
    its_formula = _with_figures(formula, source, "second_source")
    if its_formula != formula:
        return SecondSource(
            source.name, source.differs, ValueSet(source.name, formula.instrument, its_formula)
        )
    if source.differs:
        reason = "give its own figures too, or say this under remarks."
        raise InputError(_problem_at("second_source", "differs", reason=reason))
    return SecondSource(source.name)


def _instrument(definition: Definition) -> Instrument:
    if not definition.levels and not definition.terms:
        raise _bad_levels("there are no figures. Give each dimension's under [levels].")
    standard = standard_named(definition.instrument)
    if standard is None:
        return _users_instrument(definition)
    # A standard instrument may do with terms alone. But once some dimension has figures, all must.
    lacking = set(standard.codes) - {code.lower() for code in definition.levels}
    if definition.levels and lacking:
        raise _bad_levels(f"{standard.name} also needs {', '.join(sorted(lacking))}.")
    return standard


def _users_instrument(definition: Definition) -> Instrument:
    """Its dimensions are the lines of [levels], in their order."""
    if len(definition.levels) < 2:
        names = ", ".join(standard.name for standard in STANDARD)
        raise _bad_levels(f"an instrument other than {names} needs 2 to 12 dimensions here.")
    for code in definition.levels:
        if not re.fullmatch("[A-Za-z]{1,8}", code):
            raise _bad_levels(f"{quoted(code)} is no code for a dimension. Use 1 to 8 letters, from a to z.")
    dimensions = [
        Dimension(code=code.lower(), levels=len(figures)) for code, figures in definition.levels.items()
    ]
    instrument = Instrument(
        name=definition.instrument[:LONGEST_INSTRUMENT_NAME], dimensions=tuple(dimensions)
    )
    if is_out_of_order(instrument) and not definition.own_order:
        raise _bad_levels(
            f"a state's digits would be in the order {' '.join(instrument.codes)}, and not "
            f"{' '.join(FIVE_LEVEL.codes)}. Put the lines in that order. If yours is right, add own_order = true."
        )
    return instrument


def _bad_levels(reason: str) -> InputError:
    return InputError(_problem_at("levels", reason=reason))


def _with_figures(formula: Formula, figures: _Figures, *section: str) -> Formula:
    """The formula with these figures in place of its own. `section` is where the file has them, if not at its top."""
    instrument = formula.instrument
    problems = [*_problems_of_levels(figures, formula, *section)]
    for state in figures.states:
        if not re.fullmatch(instrument.state_pattern, state):
            reason = f"{quoted(state)} is not a state ({instrument.state_rule})."
            problems.append(_problem_at(*section, "states", reason=reason))

    terms = dict(formula.terms)
    name_by_factors: dict[tuple[Factor, ...], str] = {}
    for name, figure in figures.terms.items():
        try:
            term = _term(name, instrument)
        except InputError as error:
            problems += [_problem_at(*section, "terms", reason=fault) for fault in error.messages]
            continue
        factors = tuple(sorted(term.factors, key=repr))  # MO2*PD3 is PD3*MO2
        if factors in name_by_factors:
            reason = f"{quoted(name_by_factors[factors])} and {quoted(name)} are the same term."
            problems.append(_problem_at(*section, "terms", reason=reason))
        else:
            name_by_factors[factors] = name
        terms[term] = figure
    if problems:
        raise InputError(*problems)

    levels = dict(zip(instrument.codes, formula.levels, strict=True))
    for code, by_level in figures.levels.items():
        levels[code.lower()] = list(by_level)
    return replace(
        formula, levels=list(levels.values()), terms=terms, states={**formula.states, **figures.states}
    )


def _problems_of_levels(figures: _Figures, formula: Formula, *section: str) -> Iterator[Message]:
    instrument = formula.instrument
    neutral = formula.neutral_figure
    level_counts = dict(zip(instrument.codes, instrument.levels, strict=True))
    seen = set()
    for as_written, by_level in figures.levels.items():
        code = as_written.lower()
        if code in seen:
            yield _problem_at(*section, "levels", reason=f"{quoted(as_written)} is there twice.")
        elif code not in level_counts:
            reason = f"{instrument.name} has no dimension {quoted(as_written)}. Give another instrument its own name."
            yield _problem_at(*section, "levels", reason=reason)
        elif by_level[0] != neutral:
            reason = f"begin with level 1, whose figure is {neutral}."
            yield _problem_at(*section, "levels", as_written, reason=reason)
        elif len(by_level) != level_counts[code]:
            reason = f"give {level_counts[code]} figures, one for each level, not {len(by_level)}."
            yield _problem_at(*section, "levels", as_written, reason=reason)
        seen.add(code)


def _term(name: str, instrument: Instrument) -> Term:
    term = parse_term(name.upper(), instrument)
    if reads_two_ways(term.name, instrument):
        raise InputError(
            f"{quoted(name)} could be a dimension's level or a count of dimensions. Put a level's loss under "
            "[levels], and write a count with # in front, in quotation marks."
        )
    top_level = max(instrument.levels)
    for factor in term.factors:
        needs_one_of = factor.given_any or factor.levels
        if needs_one_of and all(int(level) > top_level for level in needs_one_of):
            raise InputError(f"{quoted(name)} never applies, as no level is above {top_level}.")
    return term


def file_of(value_set: ValueSet) -> str:
    """The text of a set's file, under the name, version and citation that the set has."""
    settings = dict(value_set.definition)
    if value_set.is_built_in:
        settings.pop("crosswalk_remarks", None)
        # The user may edit the copy, so it must not claim that a second source agrees with it.
        is_disputed = value_set.second_source and value_set.second_source.own
        if not is_disputed:
            settings.pop("second_source", None)

    identity = {"name": value_set.name, "version": value_set.version, "citation": value_set.citation}
    heading: dict[str, object] = {"format": 1}
    for key, text in identity.items():
        if text:
            heading[key] = text
            settings.pop(key, None)
    return as_toml(heading | settings)


def as_toml(content: Mapping[str, object], table_prefix: str = "") -> str:
    """TOML with each list on one line, which tomli-w would break up."""
    settings = ""
    tables = ""  # they must follow all the plain settings
    for key, value in content.items():
        if isinstance(value, dict):
            if value:
                table = table_prefix + key
                tables += f"\n[{table}]\n" + as_toml(value, f"{table}.")
        elif isinstance(value, list):
            settings += f"{key} = {value}\n"
        else:
            settings += tomli_w.dumps({key: value})
    return settings + tables
