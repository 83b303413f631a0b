"""The built-in value sets, and finding one. Each is a file in `published`."""

import re
import tomllib
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from pathlib import Path

import pandas as pd

from analysis.value_sets.crosswalk import PREFIX, crosswalk_to, has_a_crosswalk
from analysis.value_sets.definition import defined
from analysis.value_sets.instruments import STANDARD
from analysis.value_sets.provenance import largest_dispute, standing
from analysis.value_sets.reading import read_value_set
from analysis.value_sets.value_set import ValueSet
from groundwork.errors import InputError, quoted
from groundwork.phrases import unaccented
from groundwork.source import Source

FOLDER = Path(__file__).with_name("published")
_OTHER_NAMES = {
    "United States": ("us", "united states of america"),
    "United Kingdom": ("britain", "great britain"),
    "South Korea": ("korea", "republic of korea"),
    "Netherlands": ("the netherlands",),
}
LISTING = "The command value_sets lists them, as does evenpoint.value_sets()."


@cache
def _files() -> dict[str, Path]:
    return {file.stem: file for file in sorted(FOLDER.glob("*.toml"))}


@cache
def _loaded(name: str) -> ValueSet:
    if name.startswith(PREFIX):
        return crosswalk_to(_loaded(name.removeprefix(PREFIX)))
    return replace(defined(tomllib.loads(_files()[name].read_text(encoding="utf-8")), name), is_built_in=True)


def built_in(name: str) -> ValueSet | None:
    """By its whole name. This reads that set's file alone."""
    if (base := name.removeprefix(PREFIX)) not in _files():
        return None
    return _loaded(name) if base == name or has_a_crosswalk(_loaded(base)) else None


def kind_of(value_set: ValueSet) -> str:
    return (
        "crosswalk" if value_set.crosswalk_from else "valuation" if value_set.is_utility else "summary score"
    )


@cache
def all_built_in() -> list[ValueSet]:
    """By country, and within one the valuations first."""
    sets = filter(None, (built_in(prefix + name) for name in _files() for prefix in ("", PREFIX)))
    return sorted(
        sets,
        key=lambda s: (
            not s.is_utility,
            s.origin.country,
            bool(s.crosswalk_from),
            STANDARD.index(s.instrument),
        ),
    )


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", unaccented(text))


def _countrys_names(value_set: ValueSet) -> set[str]:
    country, stem = value_set.origin.country, re.split(r"-\d{4}", value_set.name.removeprefix(PREFIX))[0]
    return {"".join(_words(name)) for name in (country, stem, *_OTHER_NAMES.get(country, ())) if name}


def matching(query: str) -> list[ValueSet]:
    """Those of a country or, failing that, those in which each word of the query begins some word."""
    asked = _words(query)
    if of_the_country := [own for own in all_built_in() if "".join(asked) in _countrys_names(own)]:
        return of_the_country

    def is_found(own: ValueSet) -> bool:
        kinds = [kind_of(own), "youth" * own.instrument.name.count("Y"), standing(own), *_countrys_names(own)]
        origin = own.origin
        words = _words(
            " ".join([own.name, own.instrument.name, origin.country, origin.method, origin.doi, *kinds])
        )
        words += _words(own.citation.partition(" (2012), doi")[0]) + ["tto"] * ("ctto" in words)
        return all(any(word.startswith(part) for word in words) for part in asked)

    return list(filter(is_found, all_built_in()))


def listing(sets: list[ValueSet]) -> pd.DataFrame:
    columns = [
        "name",
        "instrument",
        "kind",
        "country",
        "year",
        "method",
        "worst_value",
        "second_source",
        "disputed_by",
        "doi",
        "citation",
        "source",
    ]
    rows = [
        {"name": own.name, "instrument": own.instrument.name, "kind": kind_of(own), "citation": own.citation}
        | {"worst_value": round(own.values[-1], 10), "second_source": standing(own)}
        | {"disputed_by": largest_dispute(own)}
        | own.origin.model_dump()
        for own in sets
    ]
    return pd.DataFrame(rows, columns=columns).astype({"year": "Int64"})


def _choices(sets: list[ValueSet]) -> list[str]:
    return [f"  {own.name}: {own.instrument.name}, {own.origin.method}" for own in sets]


def find_value_set(name: str | Path | ValueSet) -> ValueSet:
    """A built-in name, the path of a file, or a country that has only one set."""
    if isinstance(name, ValueSet):
        return name
    text = str(name).strip().lower()
    if known := built_in(text):
        return known
    if is_a_file(name):
        return read_value_set(Source.at(Path(name)))
    found = matching(text) if _words(text) else []
    if found and "".join(_words(text)) in _countrys_names(found[0]):
        if len(found) == 1:
            return found[0]
        raise InputError(
            f"{found[0].origin.country} has {len(found)} value sets. Name one:", *_choices(found)
        )
    if not 0 < len(found) <= 12:
        found = list(
            filter(None, map(built_in, get_close_matches(text[:80], [own.name for own in all_built_in()])))
        )
    unknown = f"{quoted(name)} is neither a file nor a built-in value set. {LISTING}"
    raise InputError(f"{unknown} Did you mean one of these?" if found else unknown, *_choices(found))


def is_a_file(name: str | Path) -> bool:
    try:
        return Path(name).is_file()
    except OSError:  # too long to be a path
        return False
