"""Search files for a marker, however they are packed."""

import io
import zipfile

from pypdf import PdfReader


def text_of(content):
    if content.startswith(b"PK\x03\x04") and zipfile.is_zipfile(io.BytesIO(content)):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return "".join(text_of(archive.read(name)) for name in archive.namelist())
    if content.startswith(b"%PDF"):
        return "".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    return content.decode("latin-1")


def text_of_files(folder):
    return "".join(text_of(path.read_bytes()) for path in folder.rglob("*") if path.is_file())


def files_with(marker, *folders):
    files = [path for folder in folders for path in folder.rglob("*") if path.is_file()]
    return [path for path in files if marker in text_of(path.read_bytes())]
