"""The form in which an instrument is typed, or into which its spreadsheet is loaded."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict

from fieldwork.protocol.checks.common import repeated
from fieldwork.protocol.checks.interview import RESERVED_CODES
from fieldwork.protocol.instrument import FEWEST_DIMENSIONS, MOST_DIMENSIONS
from fieldwork.protocol.schema import LONGEST_WORDING
from fieldwork.protocol.worded_instrument import (
    CODE_PATTERN,
    FEWEST_LEVELS,
    MOST_LEVELS,
    WordedDimension,
    WordedInstrument,
    with_codes,
)
from fieldwork.web.forms.files import FileForm, sheet_field
from groundwork.errors import quoted

ROWS = range(1, MOST_DIMENSIONS + 1)
FEWEST_ROWS_IN_VIEW = 3


class InstrumentFileForm(FileForm):
    file = forms.FileField(label="Spreadsheet", required=False)
    sheet = sheet_field()


class Row(NamedTuple):
    number: int
    name: forms.BoundField
    levels: forms.BoundField
    code: forms.BoundField


def as_fields(dimensions: Sequence[WordedDimension]) -> dict[str, str]:
    """For every row, so that those which are left over are empty."""
    fields: dict[str, str] = {}
    for row in ROWS:
        code, name, levels = dimensions[row - 1] if row <= len(dimensions) else ("", "", ())
        fields |= {f"name_{row}": name, f"levels_{row}": "\n".join(levels), f"code_{row}": code}
    return fields


def _row_fields(row: int) -> dict[str, forms.Field]:
    def text(label: str, widget: type[forms.Widget], **attributes: Any) -> forms.Field:
        named = {"dir": "auto", "aria-label": f"{label} of dimension {row}"} | attributes
        return forms.CharField(label=label, required=False, max_length=LONGEST_WORDING, widget=widget(named))

    return {
        f"name_{row}": text("Name", forms.TextInput),
        f"levels_{row}": text("Levels", forms.Textarea, rows=5),
        f"code_{row}": text("Code", forms.TextInput),
    }


class InstrumentForm(forms.Form):
    name = forms.CharField(label="Name of the instrument", max_length=60)

    def __init__(self, posted: QueryDict | None, name: str, dimensions: Sequence[WordedDimension]) -> None:
        super().__init__(posted, initial={"name": name} | as_fields(dimensions))
        self._before = dimensions
        for row in ROWS:
            self.fields |= _row_fields(row)

    def rows(self) -> tuple[list[Row], list[Row]]:
        """Those in view, with one to spare, and the rest."""
        rows = [Row(row, self[f"name_{row}"], self[f"levels_{row}"], self[f"code_{row}"]) for row in ROWS]
        last_filled = max((row.number for row in rows if row.name.value() or row.levels.value()), default=0)
        in_view = max(last_filled + 1, FEWEST_ROWS_IN_VIEW)
        return rows[:in_view], rows[in_view:]

    def _dimension(self, row: int) -> WordedDimension | None:
        name = self.cleaned_data.get(f"name_{row}", "")
        lines = self.cleaned_data.get(f"levels_{row}", "").splitlines()
        levels = tuple(line.strip() for line in lines if line.strip())
        code = self.cleaned_data.get(f"code_{row}", "").lower()
        if not (name or levels):
            return None
        if not name:
            self.add_error(f"name_{row}", "Give this dimension a name.")
        if not FEWEST_LEVELS <= len(levels) <= MOST_LEVELS:
            self.add_error(f"levels_{row}", f"Give {FEWEST_LEVELS} to {MOST_LEVELS} levels, one to a line.")
        elif repeated(levels):
            self.add_error(f"levels_{row}", f"{quoted(repeated(levels)[0])} is there twice.")
        if code in RESERVED_CODES or (code and not re.fullmatch(CODE_PATTERN, code)):
            self.add_error(
                f"code_{row}", "Use up to 8 plain letters, other than vas and state. Or leave it empty."
            )
        return WordedDimension(code, name, levels)

    def clean(self) -> None:
        dimensions = list(filter(None, map(self._dimension, ROWS)))
        if len(dimensions) < FEWEST_DIMENSIONS:
            self.add_error(None, f"An instrument has at least {FEWEST_DIMENSIONS} dimensions.")
        for code in filter(None, repeated(dimension.code for dimension in dimensions)):
            self.add_error(None, f"Two dimensions have the code {quoted(code)}.")
        for name in filter(None, repeated(dimension.name for dimension in dimensions)):
            self.add_error(None, f"Two dimensions have the name {quoted(name)}.")
        self._dimensions = with_codes(dimensions, self._before)

    @property
    def wanted(self) -> WordedInstrument:
        return WordedInstrument(name=self.cleaned_data["name"], dimensions=tuple(self._dimensions))
