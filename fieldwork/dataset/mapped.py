"""Read any table through a map."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fieldwork.dataset.incoming import Incoming, assemble, bare_interviews
from fieldwork.dataset.levels import DEAD, NO_LEVEL, Scale, read_levels
from fieldwork.dataset.mapped_choices import as_choices
from fieldwork.dataset.maps import Map, Part, RowFilter, comparable
from fieldwork.dataset.reading import read_frame
from fieldwork.dataset.schema import INTERVIEWS, RESPONSES
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.states import as_states
from groundwork.errors import InputError, Problem, quoted
from groundwork.messages import Message, note
from groundwork.phrases import counted
from groundwork.source import Source
from groundwork.tables.cells import NO_ANSWER, Cells, missing_key
from groundwork.tables.reader import Table, column_key, read_table

LONGEST_USERNAME = 150
NEVER_MISSING = ("interview", "interviewer", "respondent", "position", "block")


def read_mapped(source: Source, mapping: Map, protocol: Protocol) -> Incoming:
    wanted = [column for part in mapping.parts.values() for column in part.sources()]
    source = replace(source, encoding=source.encoding or mapping.encoding)
    table = read_table(source, expected=wanted, sheet=mapping.sheet)
    table.require(*wanted)
    if table.rows.empty:
        raise InputError(f"{table.name} has a header but no rows.")
    problems: list[Problem] = []
    notes = list(table.notes)
    _check_filters(Cells(table, problems), mapping)

    frames: dict[str, pd.DataFrame] = {}
    people: list[tuple[pd.DataFrame, Cells]] = []  # what each part says of the interviews, and where
    used = pd.Series(False, index=table.rows.index)
    for schema in RESPONSES:
        part = mapping.parts.get(schema.name)
        if not part:
            continue
        chosen = _matching(table, part.filters.get("rows", {}))
        used |= chosen
        if not chosen.any():
            problems.append(f"{table.name}: no row is left for [{schema.name}]. Check its `rows`.")
        cells = Cells(_renamed(table.only(chosen), part, mapping, protocol.instrument, problems), problems)
        cells = _without_declared_missing(cells, schema.answer, notes)
        people.append((_who_was_asked_by_whom(cells), cells))
        _mark_roles(cells.table, table, part, notes)
        if schema.name == "dce":
            cells = Cells(as_choices(cells, part), problems)
        frames[schema.name] = read_frame(schema, cells, protocol, part.settings.get("scale", "utility"))
    if "interviews" in mapping.parts:
        people.append(_read_interviews(table, mapping, protocol, problems))
    codes = pd.concat(frame["interview"] for frame in frames.values()).sort_index(kind="stable")
    frames["interviews"] = _one_row_each(codes, people)
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return assemble(protocol, frames, notes + _left_out(table, used, wanted))


def _check_filters(cells: Cells, mapping: Map) -> None:
    """A formula with no stored result would match nothing, in silence. Reading its column as text refuses it."""
    for part in mapping.parts.values():
        for row_filter in part.filters.values():
            for column in row_filter:
                cells.text(column)


def _who_was_asked_by_whom(cells: Cells) -> pd.DataFrame:
    frame = pd.DataFrame({name: cells.codes(name) for name in ("interview", "interviewer")})
    is_too_long = frame["interviewer"].str.len() > LONGEST_USERNAME
    cells.complain("interviewer", is_too_long, f"is longer than {LONGEST_USERNAME} characters")
    return frame


def _read_interviews(
    table: Table, mapping: Map, protocol: Protocol, problems: list[Problem]
) -> tuple[pd.DataFrame, Cells]:
    """Only the columns that the map names."""
    part = mapping.parts["interviews"]
    chosen = _matching(table, part.filters.get("rows", {}))
    renamed = _renamed(table.only(chosen), part, mapping, protocol.instrument, problems)
    cells = Cells(renamed.only(~renamed.rows.duplicated()), problems)
    frame = read_frame(INTERVIEWS, cells, protocol)
    frame["status"] = frame["status"].where(cells.text("status") != "", "")  # another row may give it
    return frame[[name for name in frame if cells.table.has(name)]], cells


def _left_out(table: Table, used: pd.Series, wanted: list[str]) -> list[Message]:
    notes = []
    if not used.all():
        notes.append(
            note(
                "rows_not_matched",
                "Left out {rows} that no `rows` matches, first row {first}.",
                rows=counted(int((~used).sum()), "row"),
                first=used.idxmin(),
            )
        )
    wanted_keys = {column_key(column) for column in wanted}
    unread = [heading for key, heading in table.headings.items() if key not in wanted_keys]
    if unread:
        notes.append(
            note(
                "columns_not_mapped",
                "The map does not name these columns, so they were left out: {headings}.",
                headings=", ".join(unread),
            )
        )
    return notes


def _matching(table: Table, row_filter: RowFilter) -> pd.Series:
    """A labelled cell matches by its code or by its label."""
    matches = pd.Series(True, index=table.rows.index)
    for column, values in row_filter.items():
        key = column_key(column)
        wanted = {comparable(value) for value in values}
        cells = table.rows[key]
        labels = table.labels.get(key, {})
        matching = [
            cell
            for cell in cells.unique()
            if comparable(cell) in wanted or comparable(labels.get(cell, cell)) in wanted
        ]
        matches &= cells.isin(matching)
    return matches


def _renamed(
    table: Table, part: Part, mapping: Map, instrument: Instrument, problems: list[Problem]
) -> Table:
    """The mapped columns under the dataset's names. Messages still use the file's headings."""
    sources = {name: [column_key(source) for source in headings] for name, headings in part.columns.items()}
    for key in map(column_key, part.keep):
        if key in INTERVIEWS.names:
            problems.append(
                f'interviews.keep: {quoted(key)} is a column of the dataset. Map it, as {key} = "…".'
            )
        sources[key] = [key]
    codes = frozenset(map(missing_key, mapping.missing))
    levels = Cells(replace(table, missing_codes=dict.fromkeys(table.headings, codes)), problems)
    single = {name: keys[0] for name, keys in sources.items() if len(keys) == 1}
    rows = {
        name: table.rows[keys[0]] if name in single else _joined_levels(levels, keys, instrument, mapping)
        for name, keys in sources.items()
    }
    return Table(
        table.name,
        pd.DataFrame(rows, dtype=object),
        headings={name: "+".join(table.headings[key] for key in keys) for name, keys in sources.items()},
        labels={name: table.labels[key] for name, key in single.items() if key in table.labels},
        missing_codes={name: codes for name in single if codes and name not in NEVER_MISSING},
    )


def _joined_levels(cells: Cells, keys: list[str], instrument: Instrument, mapping: Map) -> pd.Series:
    """A state from one column per dimension. A missing level stays visible, to be refused."""
    if len(set(keys)) != len(keys) or len(keys) != len(instrument.levels):
        raise InputError(
            f"A state of {instrument.name} needs {len(instrument.levels)} different columns, not {len(set(keys))}."
        )
    levels = np.column_stack(
        [
            read_levels(cells, key, Scale(n, mapping.levels))
            for key, n in zip(keys, instrument.levels, strict=True)
        ]
    )
    states = pd.Series(as_states(levels.clip(0)), cells.table.rows.index, dtype=object).str.replace("0", "()")
    return states.mask((levels == NO_LEVEL).all(axis=1), "").mask((levels == DEAD).all(axis=1), "dead")


def _without_declared_missing(cells: Cells, name: str, notes: list[Message]) -> Cells:
    """A task whose answer is one of the map's missing codes, or is labelled as one, was not answered."""
    table = cells.table
    if name not in table.missing_codes and name not in table.labels:
        return cells
    said = Cells(table).text(name)
    is_a_code = (said == "") | said.str.fullmatch(NO_ANSWER.pattern, case=False)
    unanswered = is_a_code & (table.rows[name].str.strip() != "")
    if not unanswered.any():
        return cells
    notes.append(
        note(
            "unanswered",
            "Left out {rows} where {heading} is a missing code.",
            rows=counted(int(unanswered.sum()), "row"),
            heading=table.headings[name],
        )
    )
    return Cells(table.only(~unanswered), cells.problems)


def _mark_roles(renamed: Table, whole: Table, part: Part, notes: list[Message]) -> None:
    for role in ("practice", "example", "dominance"):
        row_filter = part.filters.get(f"{role}_rows")
        if not row_filter:
            continue
        if not renamed.has("role"):
            renamed.rows["role"] = pd.Series("", renamed.rows.index, object)
            renamed.headings["role"] = "role"
        has_role = _matching(whole, row_filter)[renamed.rows.index]
        renamed.rows.loc[has_role, "role"] = role
        if not has_role.any():
            notes.append(
                note(
                    "role_not_matched",
                    "No row matches `{role}_rows`, so any such tasks were read as main ones.",
                    role=role,
                )
            )


def _one_row_each(codes: pd.Series, people: list[tuple[pd.DataFrame, Cells]]) -> pd.DataFrame:
    """What the rows say about each interview. They repeat it, and must agree."""
    known: dict[str, pd.Series] = {}  # for each column, what was first said of each interview
    for frame, cells in people:
        for name in frame.columns.drop("interview"):
            is_given = frame[name].notna() & (frame[name].astype(object) != "")
            given = frame.loc[is_given, ["interview", name]].drop_duplicates()
            firsts = given.drop_duplicates("interview").set_index("interview")[name]
            if name in known:
                firsts = pd.concat([known[name], firsts.drop(known[name].index, errors="ignore")])
            known[name] = firsts
            if len(given):
                differs = given[name] != given["interview"].map(firsts)
                cells.complain(name, differs, "differs from another row of the same interview")

    interviews = bare_interviews(codes).set_index("interview")
    for name, values in known.items():
        filled = values.reindex(interviews.index)
        if filled.dtype == "str":
            filled = filled.fillna("complete" if name == "status" else "")
        interviews[name] = filled
    return interviews.reset_index()
