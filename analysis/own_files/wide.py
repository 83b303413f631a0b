"""Turn a row for each person into a row for each visit.

In a wide file, a heading such as utility_6m has a *stem*, utility, and a time. The columns of one stem are stacked.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from analysis.own_files.input_file import InputFile
from analysis.own_files.layout import assignments
from analysis.own_files.times import TIME
from fieldwork.dataset.headings import is_usual
from fieldwork.protocol.instrument import Instrument
from groundwork.errors import InputError, quoted
from groundwork.messages import note
from groundwork.phrases import listed
from groundwork.tables.grid import refuse_if_too_big
from groundwork.tables.reader import Table, column_key

Visit = dict[str, str]  # by stem, the key of the visit's column
Visits = dict[str, Visit]  # by time, as it is written
MOST_VISITS = 100
SHARE_OF_STATES = 0.2  # a column with more cells like 21345 holds states, however many are blank


@dataclass(frozen=True, kw_only=True)
class Stacked(Table):
    """The wide table's rows, once for each visit. Its messages point to the cells of the wide file."""

    wide: Table
    visits: list[Visit] = field(default_factory=list)

    def place(self, row: int, key: str) -> str:
        number, wide_row = divmod(self.rows.index[row], len(self.wide.rows))
        visit = self.visits[number]
        wide_key = visit.get(key, key)
        if not self.wide.has(wide_key):  # such as the time, which was in the headings
            wide_key = next(iter(visit.values()))
        return self.wide.place(wide_row, wide_key)


def lengthen(file: InputFile, role: str, instrument: Instrument, others: Sequence[str] = ()) -> None:
    """Stack the file, if it is wide. `role` is that of its values, and `others` are further stems to look for."""
    answers = [role, "state", *instrument.codes]
    if file.layout.wide:
        visits = _named_visits(file, role)
    elif file.candidates("time") and any(file.candidates(answer) for answer in answers):
        return
    else:
        visits = _recognised_visits(file, answers, others)
        if len(visits) < 2:
            return
    if not 2 <= len(visits) <= MOST_VISITS:
        raise InputError(f"A wide file needs 2 to {MOST_VISITS} visits, each with its own time.")
    wide = file.table
    file.wide_columns = _columns_by_stem(visits)
    file.table = _stacked(wide, visits, file.spoken_for)
    descriptions = []
    for time, visit in visits.items():
        headings = ", ".join(wide.headings[key] for key in visit.values())
        descriptions.append(f"{headings} at {time}")
    file.say(
        note(
            "read_as_wide", "Read as one row for each person, with {visits}.", visits="; ".join(descriptions)
        )
    )


def _columns_by_stem(visits: Visits) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for visit in visits.values():
        for stem, key in visit.items():
            columns.setdefault(stem, []).append(key)
    return columns


def _stacked(wide: Table, visits: Visits, spoken_for: set[str]) -> Stacked:
    by_stem = _columns_by_stem(visits)
    # A visit's column also stays as it is if an option names it, as with a baseline covariate.
    replaced = set(by_stem)
    for keys in by_stem.values():
        replaced |= set(keys) - spoken_for
    shared = [key for key in wide.headings if key not in replaced]
    refuse_if_too_big(wide.name, len(wide.rows) * len(visits), len(shared) + len(by_stem))

    # A stem keeps its codes and labels if all its visits are labelled alike. Otherwise the labels become the cells.
    labels = {key: wide.labels[key] for key in shared if key in wide.labels}
    for stem, keys in by_stem.items():
        first = wide.labels.get(keys[0])
        if first and all(wide.labels.get(key) == first for key in keys):
            labels[stem] = first

    # A visit's own date says more than the time in its heading.
    is_dated = any(is_usual(stem, "time") for stem in by_stem)
    parts = []
    for time, visit in visits.items():
        cells: dict[str, pd.Series | str] = dict.fromkeys(by_stem, "")
        for stem, key in visit.items():
            cells[stem] = wide.rows[key] if stem in labels else wide.shown(key)
        if not is_dated:
            cells["time"] = time
        parts.append(wide.rows[shared].assign(**cells))
    rows = pd.concat(parts, ignore_index=True).astype(object)
    headings = {key: wide.headings.get(key, key) for key in rows}
    return Stacked(wide.name, rows, headings, labels, wide=wide, visits=list(visits.values()))


def _recognised_visits(file: InputFile, answers: list[str], others: Sequence[str]) -> Visits:
    """From headings that begin or end with a time. There are none unless some stem holds answers."""

    def holds_answers(stem: str) -> bool:
        return stem in file.named.values() or any(is_usual(stem, role) for role in answers)

    other_stems = {"date", "dead"} | {column_key(name) for name in others}
    visits: Visits = defaultdict(dict)
    for key in file.table.headings:
        for stem, time in _splits(key):
            if (holds_answers(stem) or stem in other_stems) and re.fullmatch(TIME, time):
                visits[time][stem] = key
                break
    if any(holds_answers(stem) for stem in _columns_by_stem(visits)):
        return visits
    return {}


def _splits(key: str) -> list[tuple[str, str]]:
    """Every way to cut a key into a stem and a time. A time that comes first needs a gap after it."""
    cuts = range(1, len(key))
    time_last = [(key[:at].rstrip("_"), key[at:]) for at in cuts]
    time_first = [(key[at + 1 :], key[:at]) for at in cuts if key[at] == "_"]
    return time_last + time_first


def _named_visits(file: InputFile, role: str) -> Visits:
    visits: Visits = defaultdict(dict)
    for name, time in assignments(file.layout.wide, "HEADING=TIME, such as utility_6=6").items():
        if not re.fullmatch(TIME, time, re.IGNORECASE):
            raise InputError(f"{quoted(time)} is not a time, such as 6 or 6 months.")
        if file.table.has(name):
            columns = _one_column(file.table, column_key(name), role)
        else:
            columns = _columns_with_affix(file.table, column_key(name).strip("_"))
        if not columns:
            raise InputError(
                f"{file.table.name} has no heading that is, begins with or ends in {quoted(name)}."
            )
        twice = columns.keys() & visits[time].keys()
        if twice:
            raise InputError(f"Two columns hold {listed(sorted(twice))} at {time}.")
        visits[time] |= columns
    return visits


def _one_column(table: Table, key: str, role: str) -> Visit:
    """Its heading need not say what it holds, so its cells must."""
    is_a_state = table.shown(key).str.strip().str.fullmatch(r"[1-9]{4,}(\.0)?")
    stem = "state" if is_a_state.mean() > SHARE_OF_STATES else role
    return {stem: key}


def _columns_with_affix(table: Table, affix: str) -> Visit:
    # No digit may touch the affix: month 12 does not end in month 2.
    at_the_start = rf"{re.escape(affix)}(?![0-9])_?(.+)"
    at_the_end = rf"(.+?)_?(?<![0-9]){re.escape(affix)}"
    columns = {}
    for key in table.headings:
        match = re.fullmatch(at_the_start, key) or re.fullmatch(at_the_end, key)
        if match:
            columns[match[1]] = key
    return columns
