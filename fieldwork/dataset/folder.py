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
from groundwork.errors import InputError, Problem
from groundwork.phrases import listed
from groundwork.source import Source, refuse_if_larger
from groundwork.tables.cells import Cells
from groundwork.tables.reader import read_table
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
    if (name := source.name.lower()) != WORKBOOK:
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
        raise InputError(f"A dataset needs {files}. For a table in another layout, give a map (--map).")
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


def _check_instrument(own: Instrument, wanted: Instrument) -> None:
    if own.levels != wanted.levels:
        raise InputError(f"The data is for {own.name}, but the study uses {wanted.name}.")
    if own.codes != wanted.codes and sorted(own.codes) == sorted(wanted.codes):
        raise InputError(
            f"The data's states list the dimensions as {', '.join(own.codes)}, but the study's as "
            f"{', '.join(wanted.codes)}. Import it into a study of its own."
        )


def read_folder(folder: Folder, protocol: Protocol) -> Incoming:
    problems: list[Problem] = []
    notes: list[str] = []
    frames: dict[str, pd.DataFrame] = {}
    if own := protocol_of(folder):
        _check_instrument(own.instrument, protocol.instrument)
        if others := own.tto_methods - protocol.tto_methods:
            kinds = listed(sorted(method.replace("_", "-") for method in others))
            notes.append(
                f"Its values are from {kinds} trade-offs, unlike the study's, and will be pooled with them."
            )
    for schema in (schema for schema in (*TABLES, *LOGS) if schema.name in folder):
        try:
            source, sheet = folder[schema.name], ""
            if source.name.lower() == WORKBOOK:
                source, sheet = replace(source, name=f"{source.name}, sheet {schema.name}"), schema.name
            table = read_table(source, schema.names, sheet)
            table.require(*schema.required)
        except InputError as error:
            problems += error.problems
            continue
        cells = Cells(table, problems)
        notes += map(str, table.notes)
        frames[schema.name] = frame = read_frame(schema, cells, protocol)
        codes = frame["interview"][frame["interview"] != ""]
        if schema.name == "interviews":
            cells.complain("interview", codes.duplicated(), "is there twice")
        elif "interviews" in frames and schema is not SET_ASIDE:  # which may be of stock that never started
            cells.complain(
                "interview",
                ~codes.isin(frames["interviews"]["interview"]),
                f"is not in {folder['interviews'].name}",
            )
        if unread := [
            heading for key, heading in table.headings.items() if key not in (*frame, CLEANING_REASON)
        ]:
            notes.append(
                f"{table.name}: these columns are not part of the dataset and were left out: {', '.join(unread)}."
            )
    if problems:
        raise InputError(*problems)
    if "interviews" not in frames:
        named = [frame["interview"] for name, frame in frames.items() if name != SET_ASIDE.name]
        frames["interviews"] = bare_interviews(pd.concat(named))
    return assemble(protocol, frames, notes)
