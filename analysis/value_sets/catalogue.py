"""The value sets that come with Evenpoint, and finding the one that a user means.

Each is a file in the folder `published`, and is named after it. Every three-level adult set also has a crosswalk, which
needs no file: its name is the set's own, with a prefix.
"""

import re
import tomllib
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from pathlib import Path

import pandas as pd

from analysis.value_sets.crosswalk import PREFIX, crosswalk_to, has_a_crosswalk
from analysis.value_sets.definition import defined
from analysis.value_sets.instruments import STANDARD, YOUTH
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
_CROSSWALK_AUTHORS = "van Hout et al."
MOST_SUGGESTIONS = 12
LONGEST_NAME = 80  # that is compared letter by letter, which is slow
LISTING = "The command value_sets lists them, as does evenpoint.value_sets()."
LISTING_COLUMNS = [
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


@cache
def _files() -> dict[str, Path]:
    return {file.stem: file for file in sorted(FOLDER.glob("*.toml"))}


@cache
def _loaded(name: str) -> ValueSet:
    if name.startswith(PREFIX):
        return crosswalk_to(_loaded(name.removeprefix(PREFIX)))
    content = tomllib.loads(_files()[name].read_text(encoding="utf-8"))
    return replace(defined(content, name), is_built_in=True)


def built_in(name: str) -> ValueSet | None:
    """The set with exactly this name. Only its own file is read."""
    file_name = name.removeprefix(PREFIX)
    if file_name not in _files():
        return None
    if name.startswith(PREFIX) and not has_a_crosswalk(_loaded(file_name)):
        return None
    return _loaded(name)


@cache
def all_built_in() -> list[ValueSet]:
    """By country, and within one the valuations first. Summary scores come last."""
    sets = []
    for name in _files():
        sets.append(_loaded(name))
        crosswalk = built_in(PREFIX + name)
        if crosswalk:
            sets.append(crosswalk)
    return sorted(sets, key=_listing_order)


def _listing_order(value_set: ValueSet) -> tuple[bool, str, bool, int]:
    return (
        not value_set.is_utility,
        value_set.origin.country,
        bool(value_set.crosswalk_from),
        STANDARD.index(value_set.instrument),
    )


def kind_of(value_set: ValueSet) -> str:
    if value_set.crosswalk_from:
        return "crosswalk"
    if value_set.is_utility:
        return "valuation"
    return "summary score"


def listing(sets: list[ValueSet]) -> pd.DataFrame:
    """A row for each set."""
    rows = [
        {
            "name": value_set.name,
            "instrument": value_set.instrument.name,
            "kind": kind_of(value_set),
            "citation": value_set.citation,
            "worst_value": round(value_set.values[-1], 10),
            "second_source": standing(value_set),
            "disputed_by": largest_dispute(value_set),
            **value_set.origin.model_dump(),
        }
        for value_set in sets
    ]
    return pd.DataFrame(rows, columns=LISTING_COLUMNS).astype({"year": "Int64"})


def matching(query: str) -> list[ValueSet]:
    """The sets of the country that the query names or, failing that, those that have all of its words."""
    of_the_country = _of_country(query)
    if of_the_country:
        return of_the_country
    return [value_set for value_set in all_built_in() if _has_all_words(value_set, query)]


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", unaccented(text))


def _run_together(name: str) -> str:
    """So that "South Korea", "south-korea" and "southkorea" are one name."""
    return "".join(_words(name))


def _countrys_names(value_set: ValueSet) -> set[str]:
    country = value_set.origin.country
    name_before_year = re.split(r"-\d{4}", value_set.name.removeprefix(PREFIX))[0]  # such as "uk"
    names = [country, name_before_year, *_OTHER_NAMES.get(country, ())]
    return {_run_together(name) for name in names if name}


def _of_country(name: str) -> list[ValueSet]:
    country = _run_together(name)
    return [value_set for value_set in all_built_in() if country in _countrys_names(value_set)]


def _has_all_words(value_set: ValueSet, query: str) -> bool:
    """A word of the query may be only the beginning of one of the set's."""
    keywords = _keywords(value_set)
    return all(any(keyword.startswith(word) for keyword in keywords) for word in _words(query))


def _keywords(value_set: ValueSet) -> list[str]:
    origin = value_set.origin
    texts = [value_set.name, value_set.instrument.name, origin.country, origin.method, origin.doi]
    texts += [kind_of(value_set), standing(value_set), *_countrys_names(value_set)]
    if value_set.instrument is YOUTH:
        texts.append("youth")
    if "ctto" in _words(origin.method):
        texts.append("tto")
    if value_set.crosswalk_from:
        # Not its whole citation, or a search for the year of the crosswalk's paper would find every crosswalk.
        texts += [_loaded(value_set.crosswalk_from).citation, _CROSSWALK_AUTHORS]
    else:
        texts.append(value_set.citation)
    return _words(" ".join(texts))


def find_value_set(name: str | Path | ValueSet) -> ValueSet:
    """By a built-in name, the path of a file, or a country that has only one set."""
    if isinstance(name, ValueSet):
        return name
    query = str(name).strip().lower()
    known = built_in(query)
    if known:
        return known
    if is_a_file(name):
        return read_value_set(Source.at(Path(name)))

    of_the_country = _of_country(query)
    if len(of_the_country) == 1:
        return of_the_country[0]
    if of_the_country:
        country = of_the_country[0].origin.country
        raise InputError(
            f"{country} has {len(of_the_country)} value sets. Name one:", *_choices(of_the_country)
        )

    unknown = f"{quoted(name)} is neither a file nor a built-in value set. {LISTING}"
    suggestions = _suggestions(query)
    if suggestions:
        raise InputError(f"{unknown} Did you mean one of these?", *_choices(suggestions))
    raise InputError(unknown)


def _suggestions(query: str) -> list[ValueSet]:
    """The sets that have the query's words or, if those are none or too many, the sets whose names look like it."""
    with_its_words = matching(query)
    if 0 < len(with_its_words) <= MOST_SUGGESTIONS:
        return with_its_words
    names = [value_set.name for value_set in all_built_in()]
    return [_loaded(name) for name in get_close_matches(query[:LONGEST_NAME], names)]


def _choices(sets: list[ValueSet]) -> list[str]:
    return [
        f"  {value_set.name}: {value_set.instrument.name}, {value_set.origin.method}" for value_set in sets
    ]


def is_a_file(name: str | Path) -> bool:
    try:
        return Path(name).is_file()
    except OSError:  # too long to be a path
        return False
