"""Try a protocol out, in a copy of the study that is filled with simulated interviews."""

from django import forms
from django.db import transaction
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render

from fieldwork.actions.simulate import LARGEST_PLANTED, copy_for_simulation
from fieldwork.job_kinds import SIMULATION
from fieldwork.jobs.queue import start_job
from fieldwork.models import Study
from fieldwork.protocol.schema import Protocol
from fieldwork.web.views.access import MANAGERS, SignedInRequest, study_view
from groundwork.forms import problems_shown

MOST_INTERVIEWS = 5000
USUAL_INTERVIEWS = 200


class SimulationForm(forms.Form):
    interviews = forms.IntegerField(min_value=1, max_value=MOST_INTERVIEWS, initial=USUAL_INTERVIEWS)
    interviewers = forms.IntegerField(min_value=1, max_value=100, initial=8)
    seed = forms.IntegerField(
        min_value=0, max_value=2**31, initial=1, help_text="The same seed gives the same answers."
    )
    with_careless = forms.BooleanField(
        label="Let some interviewers be careless, to see what QC finds", required=False
    )

    def __init__(self, posted: QueryDict | None, protocol: Protocol) -> None:
        super().__init__(posted)
        if protocol.self_completed_arms:
            self.fields["coin_tossers"] = forms.FloatField(
                label="Share of online respondents who choose at random",
                min_value=0,
                max_value=1,
                required=False,
                help_text="Such as 0.25. Some others hurry, refuse or leave half-way.",
            )
        if not protocol.interviewed_arms:
            for name in ("interviewers", "with_careless"):
                self.fields[name].widget = forms.HiddenInput()
        # The first is the one that the others are compared with.
        self._arms = protocol.arms_with_ctto[1:]
        for arm in self._arms:
            self.fields[f"planted_{arm}"] = forms.FloatField(
                label=f"Difference to plant in {arm}",
                min_value=-LARGEST_PLANTED,
                max_value=LARGEST_PLANTED,
                required=False,
                help_text="Its people value the states so much higher on average, such as 0.1.",
            )

    def options(self) -> dict[str, object]:
        given = dict(self.cleaned_data)
        planted = {arm: given.pop(f"planted_{arm}") for arm in self._arms}
        return given | {"planted": {arm: difference for arm, difference in planted.items() if difference}}


@study_view(MANAGERS)
def simulate(request: SignedInRequest, study: Study) -> HttpResponse:
    form = SimulationForm(request.POST or None, study.protocol)
    if form.is_valid():
        with problems_shown(form), transaction.atomic():
            copy = copy_for_simulation(original=study, by=request.user)
            job = start_job(study=copy, kind=SIMULATION.name, options=form.options(), by=request.user)
            return redirect("job", copy.slug, job.id)
    about = (
        "This makes a copy of the study, and fills it with simulated interviews. There you can see the QC report, the "
        "export and the study report before any fieldwork. This study is not changed."
    )
    if study.draft:
        about += " The edits that wait as a draft are not in the copy."
    context = {
        "form": form,
        "title": "Try it with simulated interviews",
        "about": about,
        "button": "Simulate",
    }
    return render(request, "fieldwork/protocol_form.html", context)
