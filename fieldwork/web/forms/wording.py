"""The forms for a language's wording."""

import re
from collections.abc import Iterator
from functools import partial

from django import forms
from django.http import QueryDict

from fieldwork.protocol.marking import marks_words
from fieldwork.protocol.schema import LONGEST_MARKED_WORD, LONGEST_WORDING, MOST_MARKED_WORDS
from fieldwork.protocol.texts import Content, Texts, placeholder_problem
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


class WordingForm(forms.Form):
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

    def __init__(self, posted: QueryDict | None, language: StudyLanguage) -> None:
        super().__init__(posted, initial={"direction": "ltr", "numerals": "latn"} | language.about)
        self._language = language
        if not marks_words(language.content):
            del self.fields["marked_words"]
        self._about = list(self.fields)
        for key, _, label in language.needed:
            text = language.own.get(key, "")
            longest = max(text, language.source[key], key=len)
            attributes = {"dir": "auto", "lang": language.code}
            # A one-line box would drop the line breaks of what is pasted into it.
            is_long = len(longest) > ONE_LINE or "\n" in text or key.endswith("_body")
            rows = min(12, 2 + len(longest) // ONE_LINE)
            self.fields[key] = forms.CharField(
                label=label,
                initial=text,
                widget=forms.Textarea(attributes | {"rows": rows})
                if is_long
                else forms.TextInput(attributes),
                max_length=LONGEST_WORDING,
                required=language.is_in_use and bool(text),
                validators=[partial(_check_placeholders, key)],
            )

    def about_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self._about]

    def rows(self) -> Iterator[dict[str, object]]:
        for key, group, _ in self._language.needed:
            is_lacking = key not in self._language.own
            yield {
                "group": group,
                "field": self[key],
                "source": self._language.source[key],
                "is_lacking": is_lacking,
            }

    def about(self) -> dict[str, object]:
        return {name: self.cleaned_data[name] for name in self._about}

    def texts(self) -> Texts:
        return {key: self.cleaned_data[key] for key in self._language.source}
