"""The forms for a language's wording."""

import re
from collections.abc import Iterator
from functools import partial

from django import forms
from django.http import QueryDict

from fieldwork.protocol.arm_wording import ArmLanguage
from fieldwork.protocol.marking import marks_words
from fieldwork.protocol.schema import LONGEST_MARKED_WORD, LONGEST_WORDING, MOST_MARKED_WORDS
from fieldwork.protocol.texts import Content, Needed, placeholder_problem
from fieldwork.protocol.translating import StudyLanguage
from fieldwork.web.forms.files import FileForm

ONE_LINE = 55


class NewLanguageForm(forms.Form):
    code = forms.CharField(max_length=20, help_text="Such as pl, nb, pt-BR or zh-Hans.")
    name = forms.CharField(
        max_length=60,
        required=False,
        help_text="As its speakers write it. If empty, it follows from the code.",
    )
    source = forms.ChoiceField(label="Translate from", required=False)

    def __init__(self, posted: QueryDict | None, content: Content) -> None:
        super().__init__(posted)
        choices = [(code, language["name"]) for code, language in content["languages"].items()]
        self.fields["source"].choices = choices  # type: ignore[attr-defined]


class WordingFileForm(FileForm):
    file = forms.FileField(label="Translated spreadsheet", help_text="A row with no text changes nothing.")


def _check_placeholders(key: str, text: str) -> None:
    problem = placeholder_problem(key, text)
    if problem:
        raise forms.ValidationError(f"Keep what is in braces: {problem}.")


class MarkedWordsField(forms.CharField):
    """Words or phrases, one to a line or with commas between them."""

    widget = forms.Textarea(attrs={"rows": 4, "dir": "auto"})

    def prepare_value(self, value: object) -> object:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: object) -> list[str]:
        typed = re.split(r"[\r\n,;،、，]", super().clean(value))
        marked = list(dict.fromkeys(word.strip() for word in typed if word.strip()))
        if len(marked) > MOST_MARKED_WORDS or any(len(word) > LONGEST_MARKED_WORD for word in marked):
            raise forms.ValidationError(
                f"Give up to {MOST_MARKED_WORDS} words or phrases, of up to {LONGEST_MARKED_WORD} characters each."
            )
        return marked


class AboutLanguageForm(forms.Form):
    name = forms.CharField(max_length=60)
    note = forms.CharField(
        required=False, help_text="Where the wording comes from. Managers see it; respondents do not."
    )
    direction = forms.ChoiceField(choices=[("ltr", "Left to right"), ("rtl", "Right to left")])
    numerals = forms.RegexField(
        r"^[a-z]{4,8}$", help_text="latn for 0123, arab for ٠١٢٣, or another Unicode numbering system."
    )
    marked_words = MarkedWordsField(
        required=False,
        help_text="The words of the levels that are bold in a choice, one word or phrase to a line.",
    )
    approved = forms.BooleanField(
        label="Its stand-in texts are approved",
        required=False,
        help_text="Tick this once a fluent speaker has checked them for this study.",
    )

    def __init__(self, posted: QueryDict | None, language: StudyLanguage) -> None:
        super().__init__(posted, initial={"direction": "ltr", "numerals": "latn"} | language.about)
        if not marks_words(language.content):
            del self.fields["marked_words"]
        if not (language.stand_ins or language.about.get("approved")):
            del self.fields["approved"]


class ScreenForm(forms.Form):
    """The texts of one screen. A field's name is its text's key."""

    def __init__(
        self, posted: QueryDict | None, language: StudyLanguage | ArmLanguage, texts: list[Needed]
    ) -> None:
        super().__init__(posted)
        self._language = language
        is_in_use = isinstance(language, StudyLanguage) and language.is_in_use
        for key, _, label in texts:
            text = language.own.get(key, "")
            self.fields[key] = forms.CharField(
                label=label,
                initial=text,
                widget=self._box(key, text),
                max_length=LONGEST_WORDING,
                required=is_in_use and bool(text),
                validators=[partial(_check_placeholders, key)],
            )

    def _box(self, key: str, text: str) -> forms.Widget:
        source = self._language.source[key]
        longest = max(text, source, key=len)
        # Not "auto", which would go by the letters of a placeholder.
        direction = self._language.about.get("direction", "ltr")
        attributes = {"dir": direction, "lang": self._language.code, "data-otherwise": source}
        # A one-line box would drop the line breaks of what is pasted into it.
        if len(longest) > ONE_LINE or "\n" in text or key.endswith("_body"):
            return forms.Textarea(attributes | {"rows": min(12, 2 + len(longest) // ONE_LINE)})
        return forms.TextInput(attributes)

    def rows(self) -> Iterator[dict[str, object]]:
        language = self._language
        for field in self:
            source = language.source[field.name]
            yield {
                "field": field,
                "source": "" if source == language.own.get(field.name) else source,
                "is_lacking": field.name not in language.own,
            }
