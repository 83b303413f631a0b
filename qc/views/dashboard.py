from django.http import HttpResponse
from django.shortcuts import render

from fieldwork.models import SetAsideEvent, Study
from fieldwork.views.access import STAFF, SignedInRequest, study_view
from groundwork.progress import unwatched
from qc.views.scope import ScopeForm


@study_view(STAFF)
def dashboard(request: SignedInRequest, study: Study) -> HttpResponse:
    from qc.figures.review import Scope
    from qc.loading import load_review
    from qc.report import sections

    form = ScopeForm(request.GET, study)
    review = load_review(study, Scope(**form.chosen()))
    context = sections.summary(review) | {
        "form": form,
        "flags": sections.flags_table(review),
        "set_aside": SetAsideEvent.objects.filter(interview__study=study)
        .values("interview")
        .distinct()
        .count(),
    }
    return render(request, "qc/dashboard.html", context)


@study_view(STAFF)
def indicators(request: SignedInRequest, study: Study) -> HttpResponse:
    """The report's sections, as a page."""
    from qc.figures.review import Scope
    from qc.loading import load_review
    from qc.report import sections

    form = ScopeForm(request.GET, study)
    review = load_review(study, Scope(**form.chosen()))
    context = sections.summary(review) | sections.details(review, unwatched) | {"form": form}
    return render(request, "qc/indicators.html", context)
