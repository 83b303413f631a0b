from datetime import timedelta

from django.db.models import Count, Q
from django.http import HttpResponse
from django.utils import timezone

from fieldwork.models import Study
from fieldwork.protocol.activity import LATE_AFTER_HOURS
from fieldwork.protocol.files import as_content
from fieldwork.protocol.translating import wording_warnings
from fieldwork.queries.same_person import with_a_withdrawn_code
from fieldwork.web.views.access import READERS, SignedInRequest, study_view
from groundwork.documents.charts import Pictures
from groundwork.documents.model import Block, Subheading
from groundwork.documents.pages import places_for, render_with_charts
from groundwork.phrases import natural_order
from qc.figures.review import Review, Scope
from qc.figures.sample import repeated_respondents
from qc.figures.saved import interview_counts
from qc.loading import load_review
from qc.news import News, calls_and_news
from qc.report.calls import news_in_brief, single_test
from qc.report.charts import dashboard_charts, study_charts
from qc.report.extras import extras_of
from qc.report.period import period_in_words
from qc.report.sections import all_sections, compliance, respondents, sample
from qc.report.silence import silence_in_brief, silent_alerts
from qc.views.scope import ScopeForm

NEWS_LASTS = timedelta(hours=18)  # what this morning's report found is still new today


def _in_training(study: Study, review: Review) -> list[str]:
    """Those who have completed training interviews, and have neither a real one nor a clearance yet."""
    everyone = review.whole.interviews
    done = everyone[(everyone["status"] == "complete") & (everyone["interviewer"] != "")]
    only_training = done.groupby("interviewer")["training"].all()
    names = set(only_training.index[only_training])
    if names and study.needs.any:
        members = study.members.filter(user__username__in=names).select_related("user")
        names -= {member.user.username for member in members if member.was_cleared}
    return sorted(names, key=natural_order)


def _from_the_report(review: Review, news: News | None, pictures: Pictures) -> dict[str, list[Block]]:
    """The dashboard puts each in a panel, unless it is empty."""
    population = sample.population(review)
    return {
        "news": news_in_brief(review, news),
        "forecast": sample.progress(review, pictures),
        "attention": _attention(review, pictures),
        "population": [] if population.is_empty else [population],
        **_of_the_interviewers(review, pictures),
    }


def _attention(review: Review, pictures: Pictures) -> list[Block]:
    blocks = respondents.respondents(review, pictures)
    for extra in extras_of(review, only="effect_of_rules"):
        blocks += [Subheading(extra.title), *extra.blocks]
    return blocks


def _of_the_interviewers(review: Review, pictures: Pictures) -> dict[str, list[Block]]:
    if not review.has_interviewers:
        return {}
    mix = sample.respondent_mix(review)
    return {
        "single_test": single_test(review),
        "silent_alerts": silent_alerts(review),
        "team": [compliance.team(review)],
        "times": compliance.times_against_limits(review, pictures),
        "flags": compliance.flags_by_rule(review),
        "rules": [compliance.rules(review)],
        "mix": [] if mix.is_empty else [mix],
    }


@study_view(READERS)
def dashboard(request: SignedInRequest, study: Study) -> HttpResponse:
    form = ScopeForm(request.GET, study)
    review = load_review(study, Scope(**form.chosen()))
    charts = dashboard_charts(review)

    def context() -> dict[str, object]:
        to_look_into = study.interviews.aggregate(
            unsettled=Count("id", filter=Q(id__in=study.interviews.awaiting_review())),
            marks_changed=Count("id", filter=Q(id__in=study.interviews.with_changed_training_mark())),
            withdrawn=Count("id", filter=Q(status="withdrawn")),
            after_stop=Count("id", filter=~Q(begun_after_stop="")),
        )
        earlier = study.report_records.filter(at__lt=timezone.now() - NEWS_LASTS)
        compared = calls_and_news(study, review, earlier)
        return {
            "form": form,
            "review": review,
            "progress": interview_counts(review),
            "of_the_pilot": int(review.whole.is_left_out_as_pilot.sum()),
            "withdrawn_codes": with_a_withdrawn_code(study) if to_look_into["withdrawn"] else [],
            "in_training": _in_training(study, review),
            "wording_warnings": wording_warnings(as_content(study.protocol)),
            "repeated_codes": repeated_respondents(review.whole.interviews),
            "calls": compared["calls"],
            "silence": silence_in_brief(review),
            "quotas": sample.quota_rows(review),
            "held_attempts": review.sample.held_attempts,
            "late_after": LATE_AFTER_HOURS,
            **to_look_into,
            **_from_the_report(review, compared.get("news"), places_for(charts)),
        }

    return render_with_charts(request, "qc/dashboard.html", context, charts)


@study_view(READERS)
def indicators(request: SignedInRequest, study: Study) -> HttpResponse:
    """The report's sections, as a page."""
    form = ScopeForm(request.GET, study)
    review = load_review(study, Scope(**form.chosen()))
    charts = study_charts(review)

    def context() -> dict[str, object]:
        sections = []
        if not review.data.interviews.empty:
            sections = all_sections(review, places_for(charts), extras_of(review))
        return {"form": form, "period": period_in_words(review), "sections": sections}

    return render_with_charts(request, "qc/indicators.html", context, charts)
