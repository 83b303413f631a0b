"""Pick people from the sample list, and say who gets them."""

from collections.abc import Mapping, Sequence

from django import forms
from django.http import QueryDict

from fieldwork.models import Member
from fieldwork.protocol.details import code_key
from fieldwork.sampling.sample import OUTCOMES, Person
from fieldwork.web.forms.files import FileForm
from groundwork.phrases import natural_order, words

NOBODY, UNAPPROACHED = "(nobody)", "waiting"  # no username has brackets


class ListFileForm(FileForm):
    file = forms.FileField(label="List of codes")


class PickForm(forms.Form):
    search = forms.CharField(label="Codes, with commas between", required=False)

    def __init__(self, given: QueryDict | None, people: Sequence[Person], team: Mapping[str, Member]) -> None:
        super().__init__(given)
        strata = sorted(
            {f"{name}={value}" for person in people for name, value in person.strata.items()},
            key=natural_order,
        )
        lists = {
            "assigned": [(NOBODY, "Nobody"), *((name, name) for name in team)],
            "stratum": [(one, f"{words(one.partition('=')[0])}: {one.partition('=')[2]}") for one in strata],
            "outcome": [(outcome or UNAPPROACHED, label) for outcome, label in OUTCOMES.items()],
        }
        for name, label in (("assigned", "Assigned to"), ("stratum", "Stratum"), ("outcome", "Outcome")):
            self.fields[name] = forms.ChoiceField(
                label=label, choices=[("", "All"), *lists[name]], required=False
            )
        self._people = people

    def picked(self) -> list[Person]:
        if not self.is_valid():
            return []
        given = self.cleaned_data
        codes = set(filter(None, map(code_key, given["search"].split(","))))
        stratum, _, value = given["stratum"].partition("=")
        return [
            person
            for person in self._people
            if (not codes or code_key(person.code) in codes)
            and given["assigned"] in ("", person.assigned_to or NOBODY)
            and given["outcome"] in ("", person.outcome or UNAPPROACHED)
            and (not stratum or person.strata.get(stratum) == value)
        ]
