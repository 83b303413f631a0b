"""The form for one of a study's own questions. It is typed in words, in the default language."""

from collections.abc import Collection
from itertools import takewhile
from typing import Any

from django import forms
from django.http import QueryDict

from fieldwork.protocol.checks.questions import HIGHEST_RATING
from fieldwork.protocol.codes import free_code, plain_words
from fieldwork.protocol.questions import ILLNESS, STANDARD
from fieldwork.protocol.schema import LONGEST_WORDING, MOST_OPTIONS, RATING_ENDS
from fieldwork.protocol.texts import Content, Texts, flat
from fieldwork.protocol.translating import worded_in_default
from fieldwork.web.forms.arms import filled_rows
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
WITH_OPTIONS = ("choice", "several")
USUAL_RATING = (1, 5)
# Short enough that a name and an option together fit the 32 characters of a name in Stata.
LONGEST_MADE_NAME = 18
LONGEST_MADE_OPTION = 13
WORDS_IN_A_MADE_NAME = 2


class OptionsField(forms.CharField):
    """One to a line. A single line is split at its commas."""

    widget = forms.Textarea(attrs={"rows": 4, "dir": "auto"})

    def prepare_value(self, value: object) -> object:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: object) -> list[str]:
        typed = super().clean(value)
        lines = typed.splitlines() if "\n" in typed else typed.split(",")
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

    def __init__(self, *given: Any, content: Content, **named: Any) -> None:
        super().__init__(*given, **named)
        choices = _answers_to_ask_after(content, self["was"].value())
        self.fields["only_if"].choices = choices  # type: ignore[attr-defined]

    def clean(self) -> None:
        given = self.cleaned_data
        if not (given.get("wording") or given.get("name") or "name" in self.errors):
            self.add_error("wording", "Type the question.")
        if (
            given.get("kind") in WITH_OPTIONS
            and "options" in given
            and len(set(given["options"])) < max(2, len(given["options"]))
        ):
            self.add_error("options", "Give two or more different options.")
        if given.get("kind") == "rating":
            self._clean_rating(given)

    def _clean_rating(self, given: Content) -> None:
        for name, usual in zip(("min", "max"), USUAL_RATING, strict=True):
            if given.get(name) is None:
                given[name] = usual
            if given[name] not in range(HIGHEST_RATING + 1):
                self.add_error(name, f"A rating has whole numbers from 0 to {HIGHEST_RATING}.")
        for end in RATING_ENDS:
            if not given.get(end):
                self.add_error(end, "Say what this end of the scale means.")


def _default_wording(content: Content) -> Texts:
    return flat(next(iter(content["languages"].values())))


def _options_in_words(question: Content, texts: Texts) -> dict[str, str]:
    place = f"questions.{question['name']}.options"
    return {option: texts.get(f"{place}.{option}", words(option)) for option in question.get("options", ())}


def _answers_to_ask_after(content: Content, itself: str | None) -> list[tuple[str, str]]:
    """Those of the own questions before it, of sex and illness, and of any other that a question already names."""
    texts = _default_wording(content)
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
        answers = _options_in_words(question, texts)
        if question["kind"] == "rating":
            answers = {
                str(point): str(point) for point in range(int(question["min"]), int(question["max"]) + 1)
            }
        name = question["name"]
        choices += [(f"{name}.{code}", f"{words(name)}: {text}") for code, text in answers.items()]
    return choices


def question_rows(content: Content, posted: QueryDict) -> Any:
    rows: Any = forms.formset_factory(QuestionForm, extra=1, can_delete=True, can_delete_extra=False)
    texts = _default_wording(content)
    for_each = {"content": content}
    if posted:
        return rows(posted, form_kwargs=for_each)
    initial = []
    for question in content["questions"]:
        place = f"questions.{question['name']}"
        row = question | {"was": question["name"], "wording": texts.get(f"{place}.label", "")}
        row["options"] = list(_options_in_words(question, texts).values())
        row["other"] = bool(question.get("other"))
        if question["kind"] == "rating":
            row |= {end: texts.get(f"{place}.options.{end}", "") for end in RATING_ENDS}
        initial.append(row)
    return rows(initial=initial, form_kwargs=for_each)


def _coded(typed: list[str], before: dict[str, str]) -> dict[str, str]:
    """Each option's words by its code. One that was there keeps its code, so that its answers stay together."""
    code_by_words = {text: code for code, text in before.items()}
    codes = [code_by_words.get(text, "") for text in typed]
    if len(typed) == len(before):  # then a line that is new has only been reworded
        for place, old_code in enumerate(before):
            if not codes[place] and old_code not in codes:
                codes[place] = old_code
    for place, text in enumerate(typed):
        if not codes[place]:
            codes[place] = free_code(text, LONGEST_MADE_OPTION, {*codes, *before, "status"})
    return dict(zip(codes, typed, strict=True))


def _made_name(wording: str, taken: Collection[str]) -> str:
    """From its longest words, which are the likeliest to say what it is about."""
    plain = [word for word in plain_words(wording) if word[0].isalpha()]
    longest = sorted(plain, key=len, reverse=True)[:WORDS_IN_A_MADE_NAME]
    about = " ".join(word for word in dict.fromkeys(plain) if word in longest)
    return free_code(about or "question", LONGEST_MADE_NAME, taken)


def _question(row: Content, name: str, before: Content, texts: Texts) -> tuple[Content, dict[str, str]]:
    """With its options' words. What does not go with its kind is out of sight on the page, and is dropped."""
    question = {"name": name} | {
        key: row[key] for key in ("kind", "required", "screening", "only_if") if key in row
    }
    options = {}
    if row["kind"] in WITH_OPTIONS:
        options = _coded(row["options"], _options_in_words(before, texts) if before else {})
        question["options"] = list(options)
        if row["other"]:
            question["other"] = before["other"] if before.get("other") in options else list(options)[-1]
    if row["kind"] in ("rating", "number"):
        question |= {key: row[key] for key in ("min", "max") if key in row}
    if row["kind"] == "rating":
        options = {end: row[end] for end in RATING_ENDS}
    return question, options


def question_changes(rows: Any, content: Content) -> Content:
    """The sections that saving these rows changes."""
    texts = _default_wording(content)
    stored = {question["name"]: question for question in content["questions"]}
    filled = filled_rows(rows)
    taken = {*stored, *(row.get("name", "") for row in filled), *(question.name for question in STANDARD)}
    questions = []
    typed: Texts = {}
    new_names = {}
    for row in filled:
        name = row.get("name") or row.get("was") or _made_name(row["wording"], taken)
        taken.add(name)
        new_names[row.get("was", name)] = name
        question, options = _question(row, name, stored.get(row.get("was", ""), {}), texts)
        questions.append(question)
        if "wording" in row:
            typed[f"questions.{name}.label"] = row["wording"]
            typed |= {f"questions.{name}.options.{code}": text for code, text in options.items()}
    for question in questions:
        if "only_if" in question:
            earlier = question["only_if"]["question"]
            question["only_if"]["question"] = new_names.get(earlier, earlier)
    return worded_in_default(content, {"questions": questions}, typed)
