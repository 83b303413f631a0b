"""The form for one of a study's own questions. It is typed in words, in the default language."""

from collections.abc import Collection
from itertools import takewhile
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict

from fieldwork.protocol.checks.common import repeated
from fieldwork.protocol.checks.questions import HIGHEST_RATING
from fieldwork.protocol.questions import ILLNESS, STANDARD
from fieldwork.protocol.schema import LONGEST_WORDING, MOST_OPTIONS, RATING_ENDS, WITH_OPTIONS, Question
from fieldwork.protocol.texts import Content, Texts, default_wording
from fieldwork.web.forms.rows import NamedRows
from groundwork.forms import PlainFloatField
from groundwork.phrases import words

KINDS = [
    ("", ""),
    ("choice", "One option"),
    ("several", "Several options"),
    ("rating", "A rating scale"),
    ("number", "A number"),
    ("text", "Text"),
]
USUAL_RATING = (1, 5)


class OptionsField(forms.CharField):
    """One to a line. A single line is split where a comma and a space stand."""

    widget = forms.Textarea(attrs={"rows": 4, "dir": "auto"})

    def prepare_value(self, value: object) -> object:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: object) -> list[str]:
        typed = super().clean(value)
        lines = typed.splitlines() if "\n" in typed else typed.split(", ")
        options = [line.strip() for line in lines if line.strip()]
        if len(options) > MOST_OPTIONS:
            raise forms.ValidationError(f"A question can have up to {MOST_OPTIONS} options.")
        return options


class ConditionField(forms.MultipleChoiceField):
    """Each choice is a question and one of its answers, such as `smokes.yes`."""

    widget = forms.CheckboxSelectMultiple(attrs={"class": "many"})

    def prepare_value(self, value: object) -> Any:
        if isinstance(value, dict):
            return [f"{value['question']}.{answer}" for answer in value["answers"]]
        return value

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.prepare_value(initial), data)

    def clean(self, value: object) -> Any:
        ticked = [choice.split(".") for choice in super().clean(value)]
        if not ticked:
            return None
        if len({question for question, _ in ticked}) > 1:
            raise forms.ValidationError("Tick answers to one question only.")
        return {"question": ticked[0][0], "answers": [answer for _, answer in ticked]}


def _text_field(label: str) -> forms.Field:
    widget = forms.TextInput({"dir": "auto"})
    return forms.CharField(label=label, max_length=LONGEST_WORDING, required=False, widget=widget)


class InUse(NamedTuple):
    names: Collection[str]  # of the standard questions and the dataset's columns
    asked: dict[str, Question]  # the own questions of the interviews that fieldwork has drawn


class QuestionForm(forms.Form):
    was = forms.CharField(required=False, widget=forms.HiddenInput)  # its stored name
    wording = forms.CharField(
        label="Question",
        max_length=LONGEST_WORDING,
        required=False,
        widget=forms.Textarea({"rows": 2, "dir": "auto"}),
    )
    kind = forms.ChoiceField(label="Answered with", choices=KINDS)
    name = forms.RegexField(
        r"^[a-z][a-z0-9_]*$",
        max_length=28,
        strip=True,
        required=False,
        help_text="Its column in the data. If empty, one is made up.",
        error_messages={"invalid": "Begin with a small letter, and use only small letters, digits and _."},
    )
    options = OptionsField(required=False, help_text="One to a line.")
    other = forms.BooleanField(
        label="The last option has a box to type in, as in “Other, namely”", required=False
    )
    min = PlainFloatField(label="Lowest", required=False)
    max = PlainFloatField(label="Highest", required=False)
    low = _text_field("Words for the lowest")
    high = _text_field("Words for the highest")
    required = forms.BooleanField(label="Must be answered", required=False)
    screening = forms.BooleanField(label="Ask it first, with age and sex", required=False)
    only_if = ConditionField(label="Ask it only after one of these answers", required=False)

    def __init__(self, *given: Any, content: Content, study: InUse, **named: Any) -> None:
        super().__init__(*given, **named)
        self._study = study
        choices = _answers_to_ask_after(content, self["was"].value())
        self.fields["only_if"].choices = choices  # type: ignore[attr-defined]

    def clean_name(self) -> str:
        name = self.cleaned_data["name"]
        if name in self._study.names:
            raise forms.ValidationError("A standard question or a column of the data has this name.")
        return name

    def _keep_its_meaning(self, given: Content, asked: Question) -> None:
        """Its earlier answers and its later ones share their columns."""
        fixed: Content = {"name": asked.name, "kind": asked.kind}
        if asked.kind == "rating":
            fixed |= {"min": asked.min, "max": asked.max}
        for name, value in fixed.items():
            if given.get(name) not in (value, "", None):
                self.add_error(name, "Fieldwork has asked it, so this is fixed. Remove it and add another.")

    def clean(self) -> None:
        given = self.cleaned_data
        if not (given.get("wording") or given.get("name") or "name" in self.errors):
            self.add_error("wording", "Type the question.")
        if given.get("kind") in WITH_OPTIONS and "options" in given:
            self._clean_options(given["options"])
        if given.get("kind") == "rating":
            self._clean_rating(given)
        if given.get("was") in self._study.asked:
            self._keep_its_meaning(given, self._study.asked[given["was"]])

    def _clean_options(self, options: list[str]) -> None:
        if len(options) < 2 or repeated(options):
            self.add_error("options", "Give two or more different options.")

    def _clean_rating(self, given: Content) -> None:
        for name, usual in zip(("min", "max"), USUAL_RATING, strict=True):
            if given.get(name) is None:
                given[name] = usual
            if given[name] not in range(HIGHEST_RATING + 1):
                self.add_error(name, f"A rating has whole numbers from 0 to {HIGHEST_RATING}.")
        for end in RATING_ENDS:
            if not given.get(end):
                self.add_error(end, "Say what this end of the scale means.")


def options_in_words(question: Content, texts: Texts) -> dict[str, str]:
    place = f"questions.{question['name']}.options"
    return {option: texts.get(f"{place}.{option}", words(option)) for option in question.get("options", ())}


def _answers_to_ask_after(content: Content, itself: str | None) -> list[tuple[str, str]]:
    """Those of the own questions before it, of sex and illness, and of any other that a question already names."""
    texts = default_wording(content)
    earlier = list(takewhile(lambda question: question["name"] != itself, content["questions"]))
    later = content["questions"][len(earlier) + 1 :]
    named = {question["only_if"]["question"] for question in content["questions"] if question.get("only_if")}
    standard = [question.model_dump() for question in STANDARD if question.name in ("sex", *ILLNESS, *named)]
    own_health = [
        {"name": f"own_{dimension['code']}", "kind": "rating", "min": 1, "max": dimension["levels"]}
        for dimension in content["instrument"]["dimensions"]
        if f"own_{dimension['code']}" in named
    ]
    choices = []
    asked_first = [question for question in later if question.get("screening") or question["name"] in named]
    for question in [*earlier, *asked_first, *standard, *own_health]:
        answers = options_in_words(question, texts)
        if question["kind"] == "rating":
            answers = {
                str(point): str(point) for point in range(int(question["min"]), int(question["max"]) + 1)
            }
        name = question["name"]
        choices += [(f"{name}.{code}", f"{words(name)}: {text}") for code, text in answers.items()]
    return choices


def question_rows(content: Content, posted: QueryDict, study: InUse) -> Any:
    rows: Any = forms.formset_factory(
        QuestionForm, NamedRows, extra=1, can_delete=True, can_delete_extra=False
    )
    texts = default_wording(content)
    for_each = {"content": content, "study": study}
    if posted:
        return rows(posted, form_kwargs=for_each)
    initial = []
    for question in content["questions"]:
        place = f"questions.{question['name']}"
        row = question | {"was": question["name"], "wording": texts.get(f"{place}.label", "")}
        row["options"] = list(options_in_words(question, texts).values())
        row["other"] = bool(question.get("other"))
        if question["kind"] == "rating":
            row |= {end: texts.get(f"{place}.options.{end}", "") for end in RATING_ENDS}
        initial.append(row)
    return rows(initial=initial, form_kwargs=for_each)
