from datetime import timedelta
from typing import Any

from django.db.models import Count, Q
from django.http import HttpResponse
from django.utils import timezone

from fieldwork.models import Study
from fieldwork.protocol.files import as_content
from fieldwork.protocol.translating import wording_warnings
from fieldwork.web.views.access import READERS, SignedInRequest, study_view
from groundwork.documents.pages import render_with_charts
from groundwork.phrases import natural_order
from qc.figures.review import Review, Scope
from qc.loading import load_review
from qc.news import calls_and_news
from qc.report import sections
from qc.report.charts import dashboard_charts, study_charts
from qc.views.scope import ScopeForm

NEWS_LASTS = timedelta(hours=18)  # what this morning's report found is still new today


def _in_training(review: Review) -> list[str]:
    """Those who have completed training interviews, and no real one yet."""
    done = review.whole.interviews[review.whole.interviews["status"] == "complete"]
    only_training = done.groupby("interviewer")["training"].all()
    return sorted(only_training.index[only_training], key=natural_order)


@study_view(READERS)
def dashboard(request: SignedInRequest, study: Study) -> HttpResponse:
    form = ScopeForm(request.GET, study)
    review = load_review(study, Scope(**form.chosen()))

    def context() -> dict[str, Any]:
        own = {"form": form, "in_training": _in_training(review)}
        own |= study.interviews.aggregate(
            unsettled=Count("id", filter=Q(id__in=study.interviews.awaiting_review())),
            marks_changed=Count("id", filter=Q(id__in=study.interviews.with_changed_training_mark())),
        )
        own["wording_warnings"] = wording_warnings(as_content(study.protocol))
        earlier = study.report_records.filter(at__lt=timezone.now() - NEWS_LASTS)
        return sections.summary(review) | calls_and_news(study, review, earlier) | own

    return render_with_charts(request, "qc/dashboard.html", context, dashboard_charts(review))


@study_view(READERS)
def indicators(request: SignedInRequest, study: Study) -> HttpResponse:
    """The report's sections, as a page."""
    form = ScopeForm(request.GET, study)
    review = load_review(study, Scope(**form.chosen()))

    def context() -> dict[str, Any]:
        return sections.summary(review) | sections.details(review) | {"form": form}

    return render_with_charts(request, "qc/indicators.html", context, study_charts(review))
