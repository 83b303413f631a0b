"""Numbers, lists and codes as a reader wants them. A study's own texts are its wording, and are not here."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

UNKNOWN = "–"


def is_unknown(value: object) -> bool:
    return value is None or str(value) in ("nan", "<NA>", "NaT")


def number(value: Any, decimals: int = 0) -> str:
    if is_unknown(value) or value == "":
        return UNKNOWN
    return f"{value:z,.{decimals}f}".replace("-", "−")


def percent(share: Any, decimals: int = 0) -> str:
    return UNKNOWN if is_unknown(share) or share == "" else f"{number(100 * share, decimals)}%"


def p_value(p: Any) -> str:
    return "<0.001" if not is_unknown(p) and p < 0.001 else number(p, 3)


def out_of(count: Any, whole: Any) -> str:
    """A count, with its share beside it."""
    if is_unknown(count) or not count:
        return number(count)
    return f"{number(count)} ({percent(count / whole)})"


def duration(seconds: Any) -> str:
    """Minutes and seconds, rounded down so that a time under a limit never shows as the limit."""
    if is_unknown(seconds) or seconds == "":
        return UNKNOWN
    minutes, rest = divmod(int(seconds), 60)
    return f"{minutes}:{rest:02}"


def long_duration(seconds: Any) -> str:
    """With its units, for what may last from seconds to days."""
    if is_unknown(seconds):
        return UNKNOWN
    minutes, rest = divmod(int(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    if hours:
        return f"{hours:,} h {minutes} min"
    if minutes:
        return f"{minutes} min {rest} s"
    return f"{rest} s"


def counted(count: int, noun: str, plural: str = "") -> str:
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {plural or noun + 's'}"


def counted_people(count: int) -> str:
    return counted(count, "person", "people")


def listed(names: Iterable[str]) -> str:
    *most, last = list(names) or [""]
    return f"{', '.join(most)} and {last}" if most else last


def comma_separated(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word.strip()]


def natural_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts interviewer 2 before interviewer 10."""
    parts = re.split(r"([0-9]+)", name)  # every second one is a number
    return [(int(part), part) if place % 2 else (0, part.casefold()) for place, part in enumerate(parts)]


def words(name: object) -> str:
    """A code such as `not_assessed`, for reading."""
    return UNKNOWN if is_unknown(name) or name == "" else str(name).replace("_", " ").capitalize()


def short_id(code: str) -> str:
    """A UUID's first part is enough to find it by."""
    return code[:8] if len(code) == 36 and code.count("-") == 4 else code


def unaccented(text: str) -> str:
    """And in small letters."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))


def translatable(text: str) -> str:
    """Marks a text for the interviewers' catalogues, in code without Django. `gettext` words it where it is shown."""
    return text
