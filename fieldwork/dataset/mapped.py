"""Read any table through a map."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fieldwork.dataset.incoming import Incoming, assemble, bare_interviews
from fieldwork.dataset.levels import DEAD, NO_LEVEL, Scale, read_levels
from fieldwork.dataset.maps import Map, Part, RowFilter
from fieldwork.dataset.reading import read_frame
from fieldwork.dataset.schema import INTERVIEWS, RESPONSES
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.states import as_states
from groundwork.errors import InputError, Problem, quoted
from groundwork.phrases import counted
from groundwork.source import Source
from groundwork.tables.cells import NO_ANSWER, YES_NO, Cells, as_code, missing_key
from groundwork.tables.reader import Table, column_key, read_table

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
    for part in mapping.parts.values():
        for column in (column for row_filter in part.filters.values() for column in row_filter):
            Cells(table, problems).text(column)  # a formula with no result would match nothing
    frames: dict[str, pd.DataFrame] = {}
    people: list[tuple[pd.DataFrame, Cells]] = []
    used = pd.Series(False, index=table.rows.index)
    for schema in (schema for schema in RESPONSES if schema.name in mapping.parts):
        part = mapping.parts[schema.name]
        chosen = _matching(table, part.filters.get("rows", {}))
        used |= chosen
        if not chosen.any():
            problems.append(f"{table.name}: no row is left for [{schema.name}]. Check its `rows`.")
        cells = Cells(_renamed(table.only(chosen), part, mapping, protocol.instrument, problems), problems)
        cells = _without_declared_missing(cells, schema.answer, notes)
        person = pd.DataFrame({name: cells.codes(name) for name in ("interview", "interviewer")})
        people.append((person, cells))
        cells.complain("interviewer", person["interviewer"].str.len() > 150, "is longer than 150 characters")
        if schema.name == "ctto":
            _mark_roles(cells.table, table, part)
        elif schema.name == "dce":
            cells = Cells(_as_choices(cells, part), problems)
        frames[schema.name] = read_frame(schema, cells, protocol, part.settings.get("scale", "utility"))
    if part_for_people := mapping.parts.get("interviews"):
        chosen = _matching(table, part_for_people.filters.get("rows", {}))
        cells = Cells(
            _renamed(table.only(chosen), part_for_people, mapping, protocol.instrument, problems), problems
        )
        cells = Cells(cells.table.only(~cells.table.rows.duplicated()), problems)
        frame = read_frame(INTERVIEWS, cells, protocol)
        frame["status"] = frame["status"].where(cells.text("status") != "", "")
        people.append((frame[[name for name in frame if cells.table.has(name)]], cells))
    codes = pd.concat(frame["interview"] for frame in frames.values()).sort_index(kind="stable")
    frames["interviews"] = _one_row_each(codes, people)
    if problems:
        raise InputError(*dict.fromkeys(problems))
    if not used.all():
        left_out = counted(int((~used).sum()), "row")
        notes.append(f"Left out {left_out} that no `rows` matches, first row {used.idxmin()}.")
    if unread := [heading for key, heading in table.headings.items() if key not in map(column_key, wanted)]:
        notes.append(f"The map does not name these columns, so they were left out: {', '.join(unread)}.")
    return assemble(protocol, frames, notes)


def _comparable(cell: str) -> str:
    return as_code(cell.strip()).lower()


def _matching(table: Table, row_filter: RowFilter) -> pd.Series:
    """A labelled cell matches by its code or by its label."""
    matches = pd.Series(True, index=table.rows.index)
    for column, values in row_filter.items():
        key, wanted = column_key(column), {_comparable(value) for value in values}
        cells, labels = table.rows[key], table.labels.get(key, {})
        matches &= cells.isin(
            [
                cell
                for cell in cells.unique()
                if {_comparable(cell), _comparable(labels.get(cell, cell))} & wanted
            ]
        )
    return matches


def _renamed(
    table: Table, part: Part, mapping: Map, instrument: Instrument, problems: list[Problem]
) -> Table:
    """The mapped columns under the dataset's names. Messages still use the file's headings."""
    sources = {name: [column_key(source) for source in own] for name, own in part.columns.items()}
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


def _without_declared_missing(cells: Cells, name: str, notes: list[str]) -> Cells:
    """A task whose answer is one of the map's missing codes, or is labelled as one, was not answered."""
    table = cells.table
    if name in table.missing_codes or name in table.labels:
        said = Cells(table).text(name)
        is_a_code = (said == "") | said.str.fullmatch(NO_ANSWER.pattern, case=False)
        unanswered = is_a_code & (table.rows[name].str.strip() != "")
        if unanswered.any():
            notes.append(
                f"Left out {counted(int(unanswered.sum()), 'row')} where {table.headings[name]} is a missing code."
            )
            table = table.only(~unanswered)
    return Cells(table, cells.problems)


def _mark_roles(renamed: Table, whole: Table, part: Part) -> None:
    for role in ("practice", "example"):
        if row_filter := part.filters.get(f"{role}_rows"):
            if not renamed.has("role"):
                renamed.rows["role"], renamed.headings["role"] = (
                    pd.Series("", renamed.rows.index, object),
                    "role",
                )
            renamed.rows.loc[_matching(whole, row_filter)[renamed.rows.index], "role"] = role


def _is_first_of_two(cells: Cells, column: str, first: str, second: str | None, setting: str) -> pd.Series:
    """Read a column of two values, such as 1 and 0. The second is the commonest other, unless it is named."""
    values = cells.codes(column, required=True).str.lower()
    labels = cells.table.labels.get(column, {})
    first, second = (name and labels.get(name, name) for name in (first, second or ""))
    first = _comparable(first)
    others = values[(values != first) & (values != "")].value_counts()
    if len(others) > 1 and not (values == first).any():
        heading = cells.table.headings[column]
        held = ", ".join(map(quoted, others.index[:5]))
        cells.problems.append(
            f"dce.{setting}: column {heading} holds {held}, but never {quoted(first)}. Set {setting}."
        )
    elif len(others):
        second = _comparable(second) if second else others.index[0]
        cells.complain(
            column, ~values.isin([first, second, ""]), f"is neither {quoted(first)} nor {quoted(second)}"
        )
    return values == first


def _as_choices(cells: Cells, part: Part) -> Table:
    table, settings = cells.table, part.settings
    left_is = settings.get("left_is", "left")
    right_is = settings.get("right_is", "right" if left_is == "left" else None)
    if "chosen" not in part.columns:
        goes_left = _is_first_of_two(cells, "choice", left_is, right_is, "left_is")
        rows = table.rows.assign(choice=goes_left.map({True: "left", False: "right"}))
        return replace(table, rows=rows, labels=table.labels | {"choice": {}})

    # One row per alternative: the two rows of a task become one.
    if "chosen_is" in settings:
        chosen = _is_first_of_two(cells, "chosen", settings["chosen_is"], None, "chosen_is")
    else:
        chosen = cells.words("chosen", YES_NO, "boolean", required=True).fillna(value=False).astype(bool)
    tasks = pd.DataFrame({name: cells.codes(name, required=True) for name in ("interview", "position")})
    task = tasks.groupby(["interview", "position"], sort=False).ngroup()
    is_left = (
        _is_first_of_two(cells, "side", left_is, right_is, "left_is")
        if table.has("side")
        else ~task.duplicated()
    )
    by_task = pd.DataFrame({"rows": 1, "chosen": chosen, "left": is_left}).groupby(task).transform("sum")
    sound = (by_task["rows"] == 2) & (by_task["chosen"] == 1) & (by_task["left"] == 1)
    cells.complain(
        "position", ~sound & ~task.duplicated(), "needs two rows, one for each side, with one chosen"
    )
    right_state = table.rows["state"][sound & ~is_left].set_axis(task[sound & ~is_left])
    rows = table.rows[sound & is_left].assign(
        left=lambda left: left["state"],
        right=lambda left: task[left.index].map(right_state).astype(object),
        choice=lambda left: chosen[left.index].map({True: "left", False: "right"}).astype(object),
    )
    state = table.headings["state"]
    return replace(
        table,
        rows=rows,
        headings=table.headings | {"left": state, "right": f"{state} of the other row", "choice": "choice"},
        labels=table.labels | dict.fromkeys(["left", "right"], table.labels.get("state", {})),
    )


def _one_row_each(codes: pd.Series, people: list[tuple[pd.DataFrame, Cells]]) -> pd.DataFrame:
    """What the rows say about each interview. They repeat it, and must agree."""
    interviews = bare_interviews(codes).set_index("interview")
    known: dict[str, pd.Series] = {}
    for frame, cells in people:
        for name in frame.columns.drop("interview"):
            given = frame.loc[
                frame[name].notna() & (frame[name].astype(object) != ""), ["interview", name]
            ].drop_duplicates()
            firsts = given.drop_duplicates("interview").set_index("interview")[name]
            known[name] = (
                pd.concat([known[name], firsts.drop(known[name].index, errors="ignore")])
                if name in known
                else firsts
            )
            if len(given):
                differs = given[name] != given["interview"].map(known[name])
                cells.complain(name, differs, "differs from another row of the same interview")
    for name, values in known.items():
        filled = values.reindex(interviews.index)
        interviews[name] = (
            filled.fillna("complete" if name == "status" else "") if filled.dtype == "str" else filled
        )
    return interviews.reset_index()
