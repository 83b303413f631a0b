"""The form for one language's wording."""

from collections.abc import Iterator
from typing import Any

from django import forms

from fieldwork.protocol import packs
from fieldwork.protocol.checks import LANGUAGE_CODE, plural_forms
from fieldwork.protocol.questions import STANDARD

Content = dict[str, Any]


class NewLanguageForm(forms.Form):
    code = forms.RegexField(f"^{LANGUAGE_CODE.pattern}$", help_text="Such as nb, pt-BR or zh-Hans.")
    name = forms.CharField(max_length=60, help_text="As its speakers write it.")
    pack = forms.ChoiceField(
        label="Start from", choices=[(name, packs.pack(name)["name"]) for name in packs.NAMES]
    )

    def language(self) -> Content:
        return packs.with_pack(
            self.cleaned_data["code"], {key: self.cleaned_data[key] for key in ("name", "pack")}
        )


def _places(content: Content, code: str) -> Iterator[tuple[str, tuple[str, ...], str]]:
    """Each text that the language needs: its group, its place in the language, and its label."""
    for dimension in content["instrument"]["dimensions"]:
        yield "Health states", ("dimensions", dimension["code"], "name"), f"{dimension['code']}: name"
        for level in range(dimension["levels"]):
            place = ("dimensions", dimension["code"], "levels", str(level))
            yield "Health states", place, f"{dimension['code']}: level {level + 1}"
    for question in [*content["questions"], *(question.model_dump() for question in STANDARD)]:
        yield "Questions", ("questions", question["name"], "label"), question["name"]
        for option in question.get("options", ()):
            yield (
                "Questions",
                ("questions", question["name"], "options", option),
                f"{question['name']}: {option}",
            )
    for form in sorted(plural_forms(code)):
        yield "Years, by plural form", ("years", form), form
    for key in packs.pack("en")["text"]:
        group = "Interviewer's script" if key.startswith("script_") else "Screens"
        yield group, ("text", key), key.replace("_", " ").capitalize()


def _at(language: Any, place: tuple[str, ...]) -> str:
    try:
        for key in place:
            language = language[int(key) if isinstance(language, list) else key]
    except LookupError:
        return ""
    return language


class WordingForm(forms.Form):
    name = forms.CharField(max_length=60)
    note = forms.CharField(
        required=False, help_text="Where the wording comes from. Managers see it; respondents do not."
    )
    direction = forms.ChoiceField(choices=[("ltr", "Left to right"), ("rtl", "Right to left")])
    numerals = forms.CharField(help_text="latn for 0123, arab for ٠١٢٣, or another Unicode numbering system.")

    def __init__(self, posted: Any, content: Content, code: str) -> None:
        given = content["languages"][code]
        defaults = {"direction": "ltr", "numerals": "latn", "text": packs.added_text(given.get("pack"))}
        self._language = packs.laid_over(defaults, given)
        super().__init__(posted, initial=self._language)
        self._places = list(_places(content, code))
        for _, place, label in self._places:
            wording = _at(self._language, place)
            attributes = {"dir": "auto", "lang": code}
            widget = (
                forms.Textarea(attributes | {"rows": 3}) if len(wording) > 90 else forms.TextInput(attributes)
            )
            self.fields[".".join(place)] = forms.CharField(
                label=label, initial=wording, widget=widget, max_length=20_000
            )

    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        grouped = {"Language": [self[name] for name in self.base_fields]}
        for group, place, _ in self._places:
            grouped.setdefault(group, []).append(self[".".join(place)])
        return list(grouped.items())

    def language(self) -> Content:
        language: Content = {name: self.cleaned_data[name] for name in self.base_fields}
        for _, place, _ in self._places:
            table = language
            for key in place[:-1]:
                table = table.setdefault(key, {})
            table[place[-1]] = self.cleaned_data[".".join(place)]
        for dimension in language["dimensions"].values():
            dimension["levels"] = list(dimension["levels"].values())
        return self._language | language
