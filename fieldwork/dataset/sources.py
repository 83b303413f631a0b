"""Read data from a path, whichever of the two layouts it has."""

from pathlib import Path

from fieldwork.dataset import folder
from fieldwork.dataset.incoming import Incoming
from fieldwork.dataset.mapped import read_mapped
from fieldwork.dataset.maps import read_map
from fieldwork.dataset.schema import LOGS
from fieldwork.protocol.files import example
from fieldwork.protocol.schema import Protocol
from groundwork.errors import InputError
from groundwork.source import Source


def read_data(
    path: Path, map_path: Path | None, protocol: Protocol | None, encoding: str = "", with_events: bool = True
) -> Incoming:
    """With no protocol given, it is the folder's own, or else the standard one."""
    if map_path:
        if path.is_dir():
            raise InputError(f"A map describes one table, but {path} is a folder.")
        return read_mapped(
            Source.at(path, encoding), read_map(Source.at(map_path)), protocol or example("standard")
        )
    files = (
        folder.folder_at(path, encoding) if path.is_dir() else folder.folder_of([Source.at(path, encoding)])
    )
    unwanted = [] if with_events else [schema.name for schema in LOGS]
    files = {name: file for name, file in files.items() if name not in unwanted}
    return folder.read_folder(files, protocol or folder.protocol_of(files) or example("standard"))
