"""The form for how online respondents arrive, are screened and are sent back."""

from collections import defaultdict
from typing import Any

from django import forms
from django.http import QueryDict

from fieldwork.protocol.panels import ID, OUTCOMES, Panel, link_problem
from fieldwork.protocol.schema import LONGEST_LINK
from fieldwork.protocol.texts import Content, default_wording

WHO_GETS = {
    "complete": "They finished and passed. Whoever has this link is paid, so keep it to yourself.",
    "screened_out": "They refused consent, are too young, or gave an answer that screens out.",
    "quota_full": "Their quota, the target or the cap was full.",
    "failed": "They finished, but broke the cleaning rule on speeders or on dominance checks.",
}
SIGNING = ("signing_key", "signing_key_id", "signed_entry")
PLAIN_WORD = r"^[A-Za-z0-9_.-]{1,40}$"


def _is_a_return_link(link: str) -> None:
    problem = link_problem(link)
    if problem:
        raise forms.ValidationError(f"{problem[0].upper()}{problem[1:]}.")


def _link_field(outcome: str) -> forms.Field:
    return forms.CharField(
        label=f"Return link: {OUTCOMES[outcome].lower()}",
        help_text=WHO_GETS[outcome],
        max_length=LONGEST_LINK,
        required=False,
        validators=[_is_a_return_link],
    )


def _word_field(label: str, help_text: str = "") -> forms.Field:
    invalid = "Give only its name, in plain letters and digits, with no ?, = or spaces."
    return forms.RegexField(
        PLAIN_WORD,
        label=label,
        help_text=help_text,
        strip=True,
        required=False,
        error_messages={"invalid": invalid},
    )


class OnlineForm(forms.Form):
    id = _word_field(
        "Name of the id in the link",
        "Such as psid, for a link that ends in ?psid=123. Empty for an open link.",
    )
    complete = _link_field("complete")
    screened_out = _link_field("screened_out")
    quota_full = _link_field("quota_full")
    failed = _link_field("failed")
    signing_key = forms.CharField(label="Secret key", max_length=200, required=False)
    signing_key_id = _word_field("Id of the key")
    signed_entry = forms.BooleanField(label="Let in only links that the panel has signed", required=False)
    screen_out = forms.MultipleChoiceField(
        label="Screen out those who answer", widget=forms.CheckboxSelectMultiple, required=False
    )

    def __init__(self, given: QueryDict | None, content: Content, start_from: Panel | None = None) -> None:
        online = content["online"]
        initial = online | {
            "screen_out": [
                f"{condition['question']}:{answer}"
                for condition in online["screen_out"]
                for answer in condition["answers"]
            ]
        }
        if start_from:
            initial |= {"id": start_from.id, **start_from.links}
        super().__init__(given, initial=initial)
        field = self.fields["screen_out"]
        assert isinstance(field, forms.MultipleChoiceField)
        field.choices = self.screening_answers = _screening_answers(content)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if "id" not in self.errors and not given.get("id"):
            for outcome in OUTCOMES:
                if ID in given.get(outcome, ""):
                    self.add_error(outcome, f"It has {ID}, so give the name of the id above.")
        if bool(given.get("signing_key")) != bool(given.get("signing_key_id")):
            self.add_error("signing_key", "Give both the key and its id, or neither.")
        elif given.get("signed_entry") and not (given.get("signing_key") and given.get("id")):
            self.add_error("signed_entry", "This needs the key, and the name of the id.")
        return given

    def links(self) -> list[forms.BoundField]:
        return [self[name] for name in ("id", *OUTCOMES)]

    def signing(self) -> list[forms.BoundField]:
        return [self[name] for name in SIGNING]

    def is_signing(self) -> bool:
        return any(field.value() for field in self.signing())

    def content(self) -> Content:
        answers = defaultdict(list)
        for ticked in self.cleaned_data["screen_out"]:
            question, answer = ticked.split(":")
            answers[question].append(answer)
        screen_out = [{"question": question, "answers": codes} for question, codes in answers.items()]
        return self.cleaned_data | {"screen_out": screen_out}


def _screening_answers(content: Content) -> list[tuple[str, str]]:
    """The options of the study's screening questions, and whatever else a file has named."""
    wording = default_wording(content)
    answers = [
        (question["name"], option)
        for question in content["questions"]
        if question.get("screening")
        for option in question.get("options", ())
    ]
    answers += [
        (one["question"], answer) for one in content["online"]["screen_out"] for answer in one["answers"]
    ]
    labels = {}
    for name, option in answers:
        question = wording.get(f"questions.{name}.label", name)
        labels[f"{name}:{option}"] = f"{question} {wording.get(f'questions.{name}.options.{option}', option)}"
    return list(labels.items())
