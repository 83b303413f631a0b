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

    def headings_named(self) -> list[str]:
        """Those that the user says the file has, which help to find its header."""
        of_roles = [entry.partition("=")[2] for entry in self.columns]
        of_visits = [entry.partition("=")[0] for entry in self.wide]
        return [heading for heading in of_roles + of_visits if heading]


def entries(text: str) -> list[str]:
    """Separated by commas, or by semicolons where an entry holds a comma."""
    if ";" not in text:
        return comma_separated(text)
    return [entry.strip() for entry in text.split(";") if entry.strip()]


def assignments(given: Sequence[str], form: str) -> dict[str, str]:
    """From entries written as NAME=VALUE. `form` shows the user how, if one is not."""
    values: dict[str, str] = {}
    for entry in given:
        name, equals, value = (part.strip() for part in entry.partition("="))
        if not name or not equals:
            raise InputError(f"{quoted(entry)}: write it as {form}.")
        if name in values:
            raise InputError(f"{quoted(name)} is named twice. Write it once, as {form}.")
        values[name] = value
    return values
