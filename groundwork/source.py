"""A user's file, from disk or an upload, within the size limit."""

import codecs
import io
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path

from groundwork.errors import InputError

MEGABYTE = 1_000_000
LARGEST_FILE = 500 * MEGABYTE
LARGEST_FIELDWORK_TABLE = 4 * MEGABYTE  # these are read while a page waits
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# Western words seldom hold three accented letters in a row; other scripts read as Windows-1252 do.
# Nor do they hold signs such as ³ and £, which is how Central European letters read.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[a-z][\xb3\xb9\xbe\xbf][a-z]|\xa3[a-z\xf3][a-z]"
)
_UTF8_LETTER = re.compile(rb"(?<![\x80-\xff])\xc3[\x80-\xbf]")


def refuse_if_larger(name: str, size: int, limit: int = LARGEST_FILE) -> None:
    if size > limit:
        raise InputError(f"{name} holds {size / MEGABYTE:,.1f} MB; the limit is {limit / MEGABYTE:,.0f} MB.")


def is_larger_unpacked(content: bytes, limit: int) -> bool:
    """A workbook is a ZIP too."""
    if len(content) > limit:
        return True
    try:
        return sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist()) > limit
    except (zipfile.BadZipFile, OSError, ValueError, RuntimeError):
        return False


@dataclass(frozen=True)
class Source:
    name: str
    content: bytes
    encoding: str = ""  # set only where the user names one
    may_be_western: bool = True  # or else text that is not Unicode is never guessed at
    # In bytes. Where a page is waiting, the file is read in another process, which may use this much.
    memory_to_read_apart: int = 0

    @classmethod
    def at(cls, path: Path, encoding: str = "") -> "Source":
        try:
            refuse_if_larger(path.name, path.stat().st_size)
            if not path.is_file():
                raise InputError(f"{path} is not a file.")
            return cls(path.name, path.read_bytes(), encoding)
        except (OSError, ValueError) as error:
            raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from None

    def text(self) -> str:
        encoding = self.encoding or self._detected_encoding()
        try:
            text = self.content.decode(encoding)
        except LookupError:
            raise InputError(f"'{encoding}' is not an encoding. Try one such as windows-1256.") from None
        except UnicodeError as error:
            line = self.content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"{self.name}, line {line}: this is not {encoding} text.") from None
        if "\0" in text:
            raise InputError(f"{self.name} is not a text file.")
        return text.lstrip("\ufeff").rstrip("\x1a")

    def _detected_encoding(self) -> str:
        for mark, encoding in _MARKS:
            if self.content.startswith(mark):
                return encoding
        head = self.content[:2000]
        if head.count(0) > len(head) / 5:
            return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
        try:
            self.content.decode("utf-8")
        except UnicodeDecodeError:
            if _UTF8_LETTER.search(self.content):
                return "utf-8"  # damaged, and `text` will say where
            if not self.may_be_western:
                raise InputError(
                    f"{self.name} is not UTF-8, so its letters could be misread. "
                    "Save it as .xlsx or as CSV UTF-8, or name its encoding."
                ) from None
            odd = _NOT_WESTERN.search(self.content)
            if odd:
                line = self.content.count(b"\n", 0, odd.start()) + 1
                raise InputError(
                    f"{self.name}, line {line}: the text is neither UTF-8 nor Western European. "
                    "Save the file as UTF-8, or name its encoding."
                ) from None
            return "windows-1252"
        return "utf-8"
