"""What a user says about their file, where a guess is not safe."""

from collections.abc import Sequence
from dataclasses import dataclass

from groundwork.errors import InputError, quoted
from groundwork.phrases import comma_separated

YEARS_IN = {"years": 1.0, "months": 1 / 12, "weeks": 7 / 365.25, "days": 1 / 365.25}
DATES = {"dates": "", "dates-dmy": "day", "dates-mdy": "month"}  # what comes first, if not the year


@dataclass(frozen=True)
class Layout:
    """Each list holds entries as they are typed, so that it passes through a command line, a form and JSON."""

    sheet: str = ""
    encoding: str = ""
    columns: Sequence[str] = ()  # ROLE=HEADING; with no heading, the file has no such column
    level_names: Sequence[str] = ()
    missing: Sequence[str] = ()  # CODE, or HEADING=CODE
    ranges: Sequence[str] = ()  # HEADING=LOW:HIGH
    time_unit: str = ""
    times: Sequence[str] = ()  # VISIT=TIME; with no time, its rows are left out
    wide: Sequence[str] = ()  # HEADING=TIME, or what a visit's headings begin or end with


def entries(text: str) -> list[str]:
    """Separated by commas, or by semicolons where an entry holds a comma."""
    return [own.strip() for own in text.split(";") if own.strip()] if ";" in text else comma_separated(text)


def assignments(given: Sequence[str], form: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for entry in given:
        name, equals, value = (part.strip() for part in entry.partition("="))
        if not name or not equals:
            raise InputError(f"{quoted(entry)}: write it as {form}.")
        if name in found:
            raise InputError(f"{quoted(name)} is named twice. Write it once, as {form}.")
        found[name] = value
    return found
