"""A map says how the columns of someone's table become the dataset. See `docs/formats.md`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from fieldwork.dataset.schema import INTERVIEWS, RESPONSES, STANDING_ALONE, STATE_COLUMNS
from groundwork.errors import InputError, quoted
from groundwork.source import Source
from groundwork.tables.cells import as_code
from groundwork.toml import read_toml

SCALES = ("utility", "disutility", "steps")
_SCHEMAS = {schema.name: schema for schema in (*RESPONSES, INTERVIEWS)}  # a map has a section for each
# What some sections take beside their table's columns and `rows`.
_ALTERNATIVE_COLUMNS = {"dce": ("state", "chosen", "side")}
_FILTERS = {
    "ctto": ("rows", "practice_rows", "example_rows"),
    "dce": ("rows", "practice_rows", "dominance_rows"),
}
_SETTINGS = {"ctto": ("scale",), "dce": ("left_is", "right_is", "chosen_is")}

RowFilter = dict[str, list[str]]


@dataclass
class Part:
    """One section of a map."""

    columns: dict[str, list[str]] = field(default_factory=dict)  # several only for a state, one per dimension
    filters: dict[str, RowFilter] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)
    keep: list[str] = field(default_factory=list)

    def sources(self) -> list[str]:
        filtered = [column for row_filter in self.filters.values() for column in row_filter]
        return [*(column for columns in self.columns.values() for column in columns), *filtered, *self.keep]


@dataclass(frozen=True)
class Map:
    parts: dict[str, Part]
    encoding: str = ""
    sheet: str = ""
    levels: Sequence[str] = ()  # the file's names for them, best first
    missing: Sequence[str] = ()


def read_map(source: Source) -> Map:
    content = read_toml(source)
    try:
        return build_map(content)
    except InputError as error:
        raise InputError(*(f"{source.name}, {problem}" for problem in error.problems)) from None


def build_map(content: dict[str, Any]) -> Map:
    problems: list[str] = []
    parts = {}
    options: dict[str, Any] = {}
    for name, section in content.items():
        if name in ("encoding", "sheet") and isinstance(section, str):
            options[name] = section
        elif name in ("levels", "missing") and _texts(section):
            options[name] = _texts(section)
        elif name in _SCHEMAS and isinstance(section, dict):
            parts[name] = _part(name, section, problems)
        else:
            problems.append(
                f"{name}: a map holds [{'], ['.join(_SCHEMAS)}], the texts encoding and sheet, "
                "and the lists levels and missing."
            )
    if not any(name in parts for name in STANDING_ALONE):
        sections = " or ".join(f"[{name}]" for name in STANDING_ALONE)
        problems.append(f"{sections}: at least one is needed.")
    if problems:
        raise InputError(*problems)
    return Map(parts, **options)


def _texts(given: object) -> list[str]:
    """One value or a list of them, as text. Empty where it is anything else."""
    values = given if isinstance(given, list) else [given]
    return (
        [str(value).strip() for value in values]
        if all(isinstance(v, str | int | float) for v in values)
        else []
    )


def _columns_of(name: str) -> list[str]:
    columns = _SCHEMAS[name].names
    if name in STANDING_ALONE:
        columns.append("interviewer")
    return [*columns, *_ALTERNATIVE_COLUMNS.get(name, ())]


def _part(name: str, section: dict[str, Any], problems: list[str]) -> Part:
    part = Part()
    filters = _FILTERS.get(name, ("rows",))
    settings = _SETTINGS.get(name, ())
    for key, given in section.items():
        place = f"{name}.{key}"
        texts = _texts(given)
        if key in filters:
            if isinstance(given, dict) and all(map(_texts, given.values())):
                part.filters[key] = {column: _texts(values) for column, values in given.items()}
            else:
                problems.append(f'{place}: write it as {{ column = "value" }}, or with a list of values.')
        elif key == "keep" and name == "interviews" and (texts or given == []):
            part.keep = texts
        elif key not in (*settings, *_columns_of(name)):
            known = ", ".join([*filters, *settings, *_columns_of(name)])
            problems.append(f"{place}: there is no such setting. [{name}] takes {known}.")
        elif not texts or not all(texts) or (len(texts) > 1 and key not in STATE_COLUMNS):
            problems.append(
                f"{place}: give one {'value' if key in settings else 'column name'}, in quotation marks."
            )
        elif key in settings:
            part.settings[key] = texts[0].lower()
        else:
            part.columns[key] = texts
    needed = _SCHEMAS[name].required
    if name == "dce" and {"state", "chosen"} & set(section):  # a row for each alternative
        needed = ["interview", "state", "choice" if "choice" in section else "chosen"]
    problems += [f"{name}.{key}: name the column that holds it." for key in needed if key not in section]
    scale = part.settings.get("scale", "utility")
    if scale not in SCALES:
        problems.append(f"{name}.scale: {quoted(scale)} is not one of {', '.join(SCALES)}.")
    return part


def comparable(value: str) -> str:
    """The form in which a map's values are compared with a file's cells."""
    return as_code(value.strip()).lower()
