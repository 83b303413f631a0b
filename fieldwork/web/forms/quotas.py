"""Quotas as a grid: ages by sex, and the options of each choice question."""

from typing import Any

from django import forms

from fieldwork.protocol.schema import Quota
from fieldwork.protocol.texts import Content, flat
from fieldwork.sampling.categories import AgeBand, age_band
from fieldwork.sampling.quotas import MOST_QUOTAS, band_of, new_quota
from groundwork.phrases import words

COLUMNS = {"female": "Women", "male": "Men", "": "Either"}
FEWEST_ROWS, SPARE_ROWS = 7, 2
ANY_AGE = "any"


class PopulationForm(forms.Form):
    file = forms.FileField(label="Population table")
    with_quotas = forms.BooleanField(
        label="Replace the quotas with its shares of the target", required=False, initial=True
    )


class AgesField(forms.CharField):
    def clean(self, value: Any) -> AgeBand | None:
        typed = super().clean(value)
        band = age_band(typed)
        if typed and not (band and max(band.low, band.high or 0) <= 130):
            raise forms.ValidationError("Write ages such as 18-34 or 60+.")
        return band


def _cell_of(quota: Quota) -> str:
    """The name of the field that would hold it."""
    if quota.question:
        return "" if quota.sex or band_of(quota) else f"{quota.question}.{quota.answer}"
    return f"{band_of(quota) or ANY_AGE}/{quota.sex or ''}"


class QuotaGrid(forms.Form):
    """Quotas that have no place in it are kept as they are."""

    def __init__(self, posted: Any, content: Content) -> None:
        super().__init__(posted)
        quotas = [Quota.model_construct(**quota) for quota in content["quotas"]]
        bands = {band for quota in quotas if not quota.question and (band := band_of(quota))}
        self._bands: dict[str, AgeBand | None] = {
            str(band): band for band in sorted(bands, key=lambda band: (band.low, str(band)))
        }
        self._spare = [f"new{row}" for row in range(1, 1 + max(SPARE_ROWS, FEWEST_ROWS - len(bands)))]
        for row in [*self._bands, *self._spare, ANY_AGE]:
            name = f"new row {row.removeprefix('new')}" if row in self._spare else f"{row} years"
            if row in self._spare:
                self.fields[row] = AgesField(
                    required=False, widget=forms.TextInput({"aria-label": f"Ages in {name}"})
                )
            for sex, heading in COLUMNS.items():
                if sex or row != ANY_AGE:
                    self._add_target(
                        f"{row}/{sex}", f"{heading}, {name}", {"aria-label": f"{heading}, {name}"}
                    )
        wording = flat(next(iter(content["languages"].values())))
        self._answers = {
            f"{asked['name']}.{code}": (
                asked["name"],
                code,
                wording.get(f"questions.{asked['name']}.options.{code}", code),
            )
            for asked in content["questions"]
            for code in asked.get("options", ())
        }
        for name, (_, _, label) in self._answers.items():
            self._add_target(name, label, {})
        self._names, self.others = dict[str, str](), list[Content]()
        for quota, stored in zip(quotas, content["quotas"], strict=True):
            if (cell := _cell_of(quota)) in self.fields and cell not in self._names:
                self.initial[cell], self._names[cell] = quota.target, quota.name
            else:
                self.others.append(stored)

    def _add_target(self, name: str, label: str, attributes: dict[str, str]) -> None:
        self.fields[name] = forms.IntegerField(
            label=label,
            min_value=0,
            max_value=1_000_000,
            required=False,
            widget=forms.NumberInput(attributes),
        )

    def rows(self) -> list[tuple[Any, list[forms.BoundField]]]:
        """Each with its heading, or the field for its ages."""
        headings = (
            {row: row for row in self._bands} | {row: self[row] for row in self._spare} | {ANY_AGE: "Any age"}
        )
        return [
            (heading, [self[name] for sex in COLUMNS if (name := f"{row}/{sex}") in self.fields])
            for row, heading in headings.items()
        ]

    def options(self) -> list[dict[str, Any]]:
        return [{"question": words(answer[0]), "field": self[name]} for name, answer in self._answers.items()]

    def clean(self) -> None:
        given, taken = self.cleaned_data, set(self._bands.values())
        for row in self._spare:
            if row in self.errors or not any(given.get(f"{row}/{sex}") for sex in COLUMNS):
                continue
            if not given[row]:
                self.add_error(row, "Give the ages of this row.")
            elif given[row] in taken:
                self.add_error(row, "These ages have a row already.")
            else:
                taken.add(given[row])
        if not self.errors and len(self.quotas()) > MOST_QUOTAS:
            self.add_error(None, f"A study can have up to {MOST_QUOTAS} quotas.")

    def quotas(self) -> list[Content]:
        bands = self._bands | {row: self.cleaned_data[row] for row in self._spare} | {ANY_AGE: None}
        cells: dict[str, dict[str, Any]] = {
            f"{row}/{sex}": {"sex": sex, "band": band} for row, band in bands.items() for sex in COLUMNS
        }
        cells |= {name: {"answer": answer} for name, answer in self._answers.items()}
        made = {
            name: new_quota(target, **cell)
            for name, cell in cells.items()
            if (target := self.cleaned_data.get(name))
        }
        # Those that were there keep their names and their order.
        kept = [made.pop(cell) | {"name": name} for cell, name in self._names.items() if cell in made]
        return [*kept, *made.values(), *self.others]
