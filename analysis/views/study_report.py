from django import forms
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.formats import date_format
from django.utils.timezone import localtime

from analysis.estimation.options import as_flags
from analysis.job_kinds import FIT, STUDY_REPORT
from analysis.study_report.brief import LONGEST_ANSWER, Answers, Brief, NamedModel, latest_brief
from fieldwork.jobs.queue import start_job
from fieldwork.models import Job, Study
from fieldwork.web.views.access import STAFF, SignedInRequest, study_view
from groundwork.errors import InputError
from groundwork.forms import problems_shown

ALWAYS_ASKED = (
    "model",
    "choice",
    "population",
    "sample_size",
    "sampling",
    "recruitment",
    "setting",
    "ethics",
)
FITS_OFFERED = JOBS_LISTED = 15


def _usual_models_in_words(study: Study) -> str:
    """The job chooses them, by the answers that it finds."""
    if study.protocol.self_completed_arms or study.interviews.online().exists():
        return "The usual model for these answers, such as a mixed logit of online choices"
    return "A censored model, beside other common ones"


def _model_lists(study: Study, last: Brief) -> dict[str, tuple[str, tuple[NamedModel, ...]]]:
    """By the form's value: its label, and the models with the chosen one first."""
    offered = {"last": (f"{last.models[0].name}, as in the last report", last.models)} if last.models else {}
    offered["common"] = (_usual_models_in_words(study), ())
    fits = study.jobs.filter(kind=FIT.name, status=Job.Status.DONE)
    for job_id, at, options, savable in fits.values_list("id", "created_at", "options", "result__savable")[
        :FITS_OFFERED
    ]:
        models = [
            NamedModel(name=name, flags=as_flags(own | {"raw": options["raw"]}))
            for name, own in options["models"]
        ]
        for place, model in enumerate(models):
            if f"model-{place + 1}-" in dict(savable):
                beside = f", beside {len(models) - 1} more" if len(models) > 1 else ""
                label = f"{model.name}{beside} (fitted {date_format(localtime(at), 'j M, H:i')})"
                offered[f"{job_id}-{place}"] = (label, (model, *models[:place], *models[place + 1 :]))
    return offered


class BriefForm(forms.Form):
    def __init__(self, given: QueryDict | None, study: Study) -> None:
        last = latest_brief(study)
        super().__init__(given, initial=last.answers.model_dump())
        self._offered = _model_lists(study, last)
        self.fields["model"] = forms.ChoiceField(
            label="The model that gives the value set",
            choices=[(key, label) for key, (label, _) in self._offered.items()],
            help_text="From a comparison under Models. Its models are fitted again, to the data as it stands now.",
        )
        for name, asked in Answers.model_fields.items():
            self.fields[name] = forms.CharField(
                label=asked.title,
                help_text=asked.description or "",
                required=False,
                max_length=LONGEST_ANSWER,
                widget=forms.Textarea({"rows": 3}),
            )

    @property
    def usual(self) -> list[forms.BoundField]:
        return [self[name] for name in ALWAYS_ASKED]

    @property
    def further(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in ALWAYS_ASKED]

    def brief(self) -> Brief:
        answers = {name: self.cleaned_data[name].replace("\r\n", "\n") for name in Answers.model_fields}
        return Brief(models=self._offered[self.cleaned_data["model"]][1], answers=Answers(**answers))


@study_view(STAFF)
def study_report(request: SignedInRequest, study: Study) -> HttpResponse:
    form = BriefForm(request.POST or None, study)
    if form.is_valid():
        with problems_shown(form):
            if not study.interviews.filter(status="complete").exists():
                raise InputError("There are no complete interviews yet.")
            options = {"brief": form.brief().model_dump(mode="json")}
            job = start_job(study=study, kind=STUDY_REPORT.name, options=options, by=request.user)
            return redirect("job", study.slug, job.id)
    jobs = study.jobs.filter(kind=STUDY_REPORT.name).select_related("by")[:JOBS_LISTED]
    return render(request, "analysis/study_report.html", {"form": form, "jobs": jobs})
