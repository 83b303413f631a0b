from django.http import HttpResponse
from django.shortcuts import render

from fieldwork.models import SetAsideEvent, Study
from fieldwork.views.access import STAFF, SignedInRequest, study_view
from groundwork.documents.pages import render_with_charts
from qc.figures.calls import whom_to_call
from qc.figures.review import Scope
from qc.loading import load_review
from qc.report import sections
from qc.report.charts import study_charts
from qc.views.scope import ScopeForm


@study_view(STAFF)
def dashboard(request: SignedInRequest, study: Study) -> HttpResponse:
    form = ScopeForm(request.GET, study)
    review = load_review(study, Scope(**form.chosen()))
    context = sections.summary(review) | {
        "form": form,
        "calls": whom_to_call(review),
        "set_aside": SetAsideEvent.objects.filter(interview__study=study)
        .values("interview")
        .distinct()
        .count(),
    }
    return render(request, "qc/dashboard.html", context)


@study_view(STAFF)
def indicators(request: SignedInRequest, study: Study) -> HttpResponse:
    """The report's sections, as a page."""
    form = ScopeForm(request.GET, study)
    review = load_review(study, Scope(**form.chosen()))
    context = sections.summary(review) | sections.details(review) | {"form": form}
    return render_with_charts(request, "qc/indicators.html", context, study_charts(review))
