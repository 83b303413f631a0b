from django import template

from analysis.modelling.report.sections import report_blocks
from analysis.modelling.report.stored import FitReport
from groundwork.documents.model import Block

register = template.Library()


@register.filter
def fit_report_blocks(stored: object) -> list[Block]:
    """For the page of a finished job, which shows what its PDF shows."""
    return report_blocks(FitReport.model_validate(stored))
