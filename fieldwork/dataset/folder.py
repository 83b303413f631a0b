"""Read a dataset folder, as `export --raw` writes it."""

import io
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path, PurePosixPath

import pandas as pd

from fieldwork.dataset.incoming import Incoming, assemble, bare_interviews
from fieldwork.dataset.reading import read_frame
from fieldwork.dataset.schema import CLEANING_REASON, LOGS, SET_ASIDE, STANDING_ALONE, TABLES
from fieldwork.protocol.files import read_protocol
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.tables import Schema
from groundwork.errors import InputError, Problem
from groundwork.messages import Message, Pointer, note, problem
from groundwork.phrases import listed
from groundwork.source import Source, refuse_if_larger
from groundwork.tables.cells import Cells
from groundwork.tables.reader import Table, read_table
from groundwork.tables.workbooks import sheet_names

Folder = dict[str, Source]  # by the name of the table, and "protocol"
WORKBOOK = "dataset.xlsx"
_ROLES = {
    f"{schema.name}.{suffix}": schema.name for schema in (*TABLES, *LOGS) for suffix in ("csv", "tsv", "xlsx")
} | {"protocol.toml": "protocol"}
_LABELLED = {f"{schema.name}.{suffix}": schema.name for schema in TABLES for suffix in ("dta", "sav")}


def _belongs(name: str) -> bool:
    return name.lower() in (*_ROLES, *_LABELLED, WORKBOOK)


def _roles(source: Source) -> list[str]:
    name = source.name.lower()
    if name != WORKBOOK:
        return [(_ROLES | _LABELLED)[name]]
    return [sheet for sheet in sheet_names(source) if sheet in _LABELLED.values()]


def _gather(sources: Iterable[Source]) -> Folder:
    """A folder may hold an export in several formats. Its CSV files are then the ones that are read."""
    sources = list(sources)
    plain = [source for source in sources if source.name.lower() in _ROLES]
    if any(_ROLES[source.name.lower()] in STANDING_ALONE for source in plain):
        sources = plain
    folder: Folder = {}
    for source in sources:
        for role in _roles(source):
            if role in folder:
                raise InputError(f"Both {folder[role].name} and {source.name} are there. Keep one.")
            folder[role] = source
    if not any(name in folder for name in STANDING_ALONE):
        files = " or ".join(f"{name}.csv" for name in STANDING_ALONE)
        raise InputError(
            problem(
                "no_dataset",
                "A dataset needs {files}. For a table in another layout, give a map {how}.",
                files=files,
                how=Pointer("map"),
            )
        )
    return folder


def folder_at(path: Path, encoding: str = "") -> Folder:
    return _gather(Source.at(file, encoding) for file in sorted(path.iterdir()) if _belongs(file.name))


def is_folder(names: list[str]) -> bool:
    return len(names) > 1 or names[0].lower().endswith(".zip") or names[0].lower() in _ROLES


def folder_of(sources: list[Source]) -> Folder:
    """From the dataset's files, or from one ZIP of them."""
    if len(sources) == 1 and sources[0].name.lower().endswith(".zip"):
        return _unzipped(sources[0])
    return _gather(source for source in sources if _belongs(source.name))


def _unzipped(source: Source) -> Folder:
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            entries = [(PurePosixPath(entry.filename).name, entry) for entry in archive.infolist()]
            entries = [(name, entry) for name, entry in entries if _belongs(name)]
            refuse_if_larger(f"{source.name}, unpacked,", sum(entry.file_size for _, entry in entries))
            return _gather(replace(source, name=name, content=archive.read(entry)) for name, entry in entries)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError(f"{source.name} is damaged or has a password, and cannot be unpacked.") from None


def protocol_of(folder: Folder) -> Protocol | None:
    return read_protocol(folder["protocol"]) if "protocol" in folder else None


def _check_instrument(of_the_data: Instrument, wanted: Instrument) -> None:
    if of_the_data.levels != wanted.levels:
        raise InputError(f"The data is for {of_the_data.name}, but the study uses {wanted.name}.")
    if of_the_data.codes != wanted.codes and sorted(of_the_data.codes) == sorted(wanted.codes):
        raise InputError(
            f"The data's states list the dimensions as {', '.join(of_the_data.codes)}, but the study's as "
            f"{', '.join(wanted.codes)}. Import it into a study of its own."
        )


def _compare_protocols(of_the_data: Protocol, of_the_study: Protocol) -> list[Message]:
    _check_instrument(of_the_data.instrument, of_the_study.instrument)
    other_methods = of_the_data.tto_methods - of_the_study.tto_methods
    if not other_methods:
        return []
    return [
        note(
            "other_trade_offs",
            "Its values are from {kinds} trade-offs, unlike the study's, and will be pooled with them.",
            kinds=listed(sorted(method.replace("_", "-") for method in other_methods)),
        )
    ]


def _table_of(source: Source, schema: Schema) -> Table:
    sheet = ""
    if source.name.lower() == WORKBOOK:
        sheet = schema.name
        source = replace(source, name=f"{source.name}, sheet {sheet}")
    table = read_table(source, schema.names, sheet)
    table.require(*schema.required)
    return table


def _columns_left_out(table: Table, frame: pd.DataFrame) -> list[Message]:
    unread = [heading for key, heading in table.headings.items() if key not in (*frame, CLEANING_REASON)]
    if not unread:
        return []
    return [
        note(
            "columns_not_in_the_dataset",
            "{file}: these columns are not part of the dataset and were left out: {headings}.",
            file=table.name,
            headings=", ".join(unread),
        )
    ]


def read_folder(folder: Folder, protocol: Protocol) -> Incoming:
    problems: list[Problem] = []
    notes: list[Message] = []
    frames: dict[str, pd.DataFrame] = {}
    own_protocol = protocol_of(folder)
    if own_protocol:
        notes += _compare_protocols(own_protocol, protocol)
    for schema in (*TABLES, *LOGS):
        if schema.name not in folder:
            continue
        try:
            table = _table_of(folder[schema.name], schema)
        except InputError as error:
            problems += error.messages
            continue
        cells = Cells(table, problems)
        frame = read_frame(schema, cells, protocol)
        frames[schema.name] = frame
        notes += table.notes + _columns_left_out(table, frame)
        codes = frame["interview"][frame["interview"] != ""]
        if schema.name == "interviews":
            cells.complain("interview", codes.duplicated(), "is there twice")
        elif "interviews" in frames and schema is not SET_ASIDE:  # which may be of stock that never started
            is_unknown = ~codes.isin(frames["interviews"]["interview"])
            cells.complain("interview", is_unknown, f"is not in {folder['interviews'].name}")
    if problems:
        raise InputError(*problems)
    if "interviews" not in frames:
        named = [frame["interview"] for name, frame in frames.items() if name != SET_ASIDE.name]
        frames["interviews"] = bare_interviews(pd.concat(named))
    return assemble(protocol, frames, notes)
