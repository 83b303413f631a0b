"""Turn a row for each person into a row for each visit."""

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
from groundwork.phrases import listed
from groundwork.tables.grid import refuse_if_too_big
from groundwork.tables.reader import Table, column_key

Visits = dict[str, dict[str, str]]  # by time, the key of each visit's own column for each stem
MOST_VISITS = 100


@dataclass(frozen=True)
class Stacked(Table):
    """Its messages point to the cells of the wide file."""

    wide: Table | None = None
    visits: list[dict[str, str]] = field(default_factory=list)

    def place(self, row: int, key: str) -> str:
        assert self.wide
        visit, own_row = divmod(self.rows.index[row], len(self.wide.rows))
        key = self.visits[visit].get(key, key)
        return self.wide.place(
            own_row, key if self.wide.has(key) else next(iter(self.visits[visit].values()))
        )


def lengthen(file: InputFile, role: str, instrument: Instrument, others: Sequence[str] = ()) -> None:
    """If the file is wide. `role` is that of its values, and `others` are further stems that change by visit."""
    table = file.table
    answers = [role, "state", *instrument.codes]
    if file.layout.wide:
        visits = _named(file, answers)
    elif (file.candidates("time") and any(map(file.candidates, answers))) or len(
        visits := _recognised(file, answers, others)
    ) < 2:
        return
    if not 2 <= len(visits) <= MOST_VISITS:
        raise InputError(f"A wide file needs 2 to {MOST_VISITS} visits, each with its own time.")
    taken = {key for own in visits.values() for key in own.values()}
    stems = list(dict.fromkeys(stem for own in visits.values() for stem in own))
    # A visit's own date says more than the time in its heading.
    is_dated = any(is_usual(stem, "time") for stem in stems)
    shared = [key for key in table.headings if key not in (*(taken - file.spoken_for), *stems)]
    refuse_if_too_big(table.name, len(table.rows) * len(visits), len(shared) + len(stems))
    labels = {key: own for key, own in table.labels.items() if key in shared}
    for stem in stems:
        first, *rest = (table.labels.get(own[stem], {}) for own in visits.values() if stem in own)
        if first and all(own == first for own in rest):
            labels[stem] = first
    parts = [
        table.rows[shared].assign(
            **dict.fromkeys(stems, "")
            | {stem: table.rows[key] if stem in labels else table.shown(key) for stem, key in own.items()}
            | ({} if is_dated else {"time": time})
        )
        for time, own in visits.items()
    ]
    rows = pd.concat(parts, ignore_index=True).astype(object)
    headings = {key: table.headings.get(key, key) for key in rows}
    file.table = Stacked(table.name, rows, headings, labels, wide=table, visits=list(visits.values()))
    shown = [
        f"{', '.join(table.headings[key] for key in own.values())} at {time}" for time, own in visits.items()
    ]
    file.say(f"Read as one row for each person, with {'; '.join(shown)}.")


def _recognised(file: InputFile, answers: list[str], others: Sequence[str]) -> Visits:
    def is_an_answer(stem: str) -> bool:
        return stem in file.named.values() or any(is_usual(stem, role) for role in answers)

    visits: Visits = defaultdict(dict)
    for key in file.table.headings:
        splits = [(key[:at].rstrip("_"), key[at:]) for at in range(1, len(key))]
        splits += [(key[at + 1 :], key[:at]) for at in range(1, len(key)) if key[at] == "_"]
        for stem, time in splits:
            wanted = is_an_answer(stem) or stem in (*map(column_key, others), "date", "dead")
            if wanted and re.fullmatch(TIME, time):
                visits[time][stem] = key
                break
    return visits if any(is_an_answer(stem) for own in visits.values() for stem in own) else {}


def _named(file: InputFile, answers: list[str]) -> Visits:
    visits: Visits = defaultdict(dict)
    for name, time in assignments(file.layout.wide, "HEADING=TIME, such as utility_6=6").items():
        if not re.fullmatch(TIME, time, re.IGNORECASE):
            raise InputError(f"{quoted(time)} is not a time, such as 6 or 6 months.")
        if file.table.has(name):
            cells = file.table.shown(column_key(name)).str.strip()
            found = {
                "state" if cells.str.fullmatch(r"[1-9]{4,}(\.0)?").mean() > 0.2 else answers[0]: column_key(
                    name
                )
            }
        else:
            affix = column_key(name).strip("_")
            # Month 12 does not end in month 2.
            pattern = rf"{re.escape(affix)}(?![0-9])_?(.+)|(.+?)_?(?<![0-9]){re.escape(affix)}"
            matches = filter(None, (re.fullmatch(pattern, key) for key in file.table.headings))
            found = {match[1] or match[2]: match[0] for match in matches}
        if not found:
            raise InputError(
                f"{file.table.name} has no heading that is, begins with or ends in {quoted(name)}."
            )
        if twice := found.keys() & visits[time].keys():
            raise InputError(f"Two columns hold {listed(sorted(twice))} at {time}.")
        visits[time] |= found
    return visits
