"""Quotas as a grid: ages by sex, and the options of each choice question."""

from django import forms
from django.http import QueryDict

from fieldwork.protocol.schema import Quota
from fieldwork.protocol.texts import Content, default_wording
from fieldwork.sampling.categories import AgeBand, age_band
from fieldwork.sampling.quotas import MOST_QUOTAS, band_of, new_quota
from fieldwork.web.forms.files import FileForm
from groundwork.phrases import words

COLUMNS = {"female": "Women", "male": "Men", "": "Either"}
FEWEST_ROWS = 7
SPARE_ROWS = 2
OLDEST = 130
ANY_AGE = "any"


class PopulationForm(FileForm):
    file = forms.FileField(label="Population table")
    with_quotas = forms.BooleanField(
        label="Replace the quotas with its shares of the target", required=False, initial=True
    )


class AgesField(forms.CharField):
    def clean(self, value: object) -> AgeBand | None:
        typed = super().clean(value)
        band = age_band(typed)
        if typed and not (band and max(band.low, band.high or 0) <= OLDEST):
            raise forms.ValidationError("Write ages such as 18-34 or 60+.")
        return band


def _cell_of(quota: Quota) -> str:
    """The name of the field that would hold it."""
    if quota.question:
        if quota.sex or band_of(quota):  # the grid has no place for an answer by sex or age
            return ""
        return f"{quota.question}.{quota.answer}"
    return f"{band_of(quota) or ANY_AGE}/{quota.sex or ''}"


def _answers_in(content: Content) -> dict[str, tuple[str, str, str]]:
    """By its cell, each option of a choice question: the question, the option, and the option's wording."""
    wording = default_wording(content)
    answers = {}
    for question in content["questions"]:
        if question["kind"] != "choice":
            continue
        name = question["name"]
        for option in question.get("options", ()):
            answers[f"{name}.{option}"] = (
                name,
                option,
                wording.get(f"questions.{name}.options.{option}", option),
            )
    return answers


class QuotaGrid(forms.Form):
    """A *cell* is the field for one quota's target: `18-34/female`, `any/male`, `new1/` or `region.north`.

    Quotas that have no place in the grid are kept as they are.
    """

    def __init__(self, posted: QueryDict | None, content: Content) -> None:
        super().__init__(posted)
        quotas = [Quota.model_construct(**quota) for quota in content["quotas"]]
        bands = set(filter(None, [band_of(quota) for quota in quotas if not quota.question]))
        youngest_first = sorted(bands, key=lambda band: (band.low, str(band)))
        self._bands: dict[str, AgeBand | None] = {str(band): band for band in youngest_first}
        spare_count = max(SPARE_ROWS, FEWEST_ROWS - len(bands))
        self._spare = [f"new{number}" for number in range(1, spare_count + 1)]

        for row in self._bands:
            self._add_row(row, f"{row} years")
        for number, row in enumerate(self._spare, 1):
            widget = forms.TextInput({"aria-label": f"Ages in new row {number}"})
            self.fields[row] = AgesField(required=False, widget=widget)
            self._add_row(row, f"new row {number}")
        self._add_row(ANY_AGE, f"{ANY_AGE} years")
        self._answers = _answers_in(content)
        for cell, (_, _, wording) in self._answers.items():
            self._add_target(cell, wording, {})

        self._names: dict[str, str] = {}  # of the stored quotas, by their cells
        self.others: list[Content] = []
        for quota, stored in zip(quotas, content["quotas"], strict=True):
            cell = _cell_of(quota)
            if cell in self.fields and cell not in self._names:
                self.initial[cell] = quota.target
                self._names[cell] = quota.name
            else:
                self.others.append(stored)

    def _add_row(self, row: str, name: str) -> None:
        for sex, heading in COLUMNS.items():
            if sex or row != ANY_AGE:  # either sex at any age is the study's own target
                label = f"{heading}, {name}"
                self._add_target(f"{row}/{sex}", label, {"aria-label": label})

    def _add_target(self, name: str, label: str, attributes: dict[str, str]) -> None:
        self.fields[name] = forms.IntegerField(
            label=label,
            min_value=0,
            max_value=1_000_000,
            required=False,
            widget=forms.NumberInput(attributes),
        )

    def rows(self) -> list[tuple[str | forms.BoundField, list[forms.BoundField]]]:
        """Each with its heading, or the field for its ages."""
        return [
            *[(row, self._cells_of(row)) for row in self._bands],
            *[(self[row], self._cells_of(row)) for row in self._spare],
            ("Any age", self._cells_of(ANY_AGE)),
        ]

    def _cells_of(self, row: str) -> list[forms.BoundField]:
        return [self[f"{row}/{sex}"] for sex in COLUMNS if f"{row}/{sex}" in self.fields]

    def options(self) -> list[dict[str, object]]:
        return [{"question": words(answer[0]), "field": self[name]} for name, answer in self._answers.items()]

    def clean(self) -> None:
        given = self.cleaned_data
        taken = set(self._bands.values())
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
        made = {}  # by their cells
        for row, band in bands.items():
            for sex in COLUMNS:
                target = self.cleaned_data.get(f"{row}/{sex}")
                if target:
                    made[f"{row}/{sex}"] = new_quota(target, sex, band)
        for cell, answer in self._answers.items():
            if self.cleaned_data.get(cell):
                made[cell] = new_quota(self.cleaned_data[cell], answer=answer)
        # Those that were there keep their names and their order.
        kept = [made.pop(cell) | {"name": name} for cell, name in self._names.items() if cell in made]
        return [*kept, *made.values(), *self.others]
