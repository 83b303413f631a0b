"""The report's charts. Each function gives the charts that the data allows, which may be none."""

from groundwork.documents.charts import Charts
from qc.figures.review import Review
from qc.report.charts import distributions, evidence, interviewers, respondents, sample, times, validity


def dashboard_charts(review: Review) -> Charts:
    return {
        "progress": sample.progress(review),
        "times": times.by_interviewer(review),
        "choice_times": respondents.choice_times(review),
    }


def study_charts(review: Review) -> Charts:
    return {
        **dashboard_charts(review),
        "weeks": sample.weeks(review),
        "respondents": sample.respondents(review),
        "blocks": sample.blocks(review),
        "funnel": interviewers.funnel(review),
        "by_interviewer": distributions.by_interviewer(review),
        "overall": distributions.overall(review),
        "by_level_sum": distributions.by_level_sum(review),
        "severity": validity.severity(review),
        "sequence": validity.sequence(review),
        "paths": interviewers.paths(review),
        "by_arm": distributions.by_arm(review),
    }


def interviewer_charts(review: Review, name: str, *, with_limits: bool = True) -> Charts:
    return {
        "times": evidence.own_times(review, name, with_limits=with_limits),
        "values": distributions.own_values(review, name),
    }
