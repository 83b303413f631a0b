from django.utils.translation import gettext

from fieldwork.own_language import own_date
from qc.figures.review import Review
from qc.figures.saved import interview_counts

SHORT = "medium"  # such as 2 Mar 2026


def period_in_words(review: Review) -> str:
    """Which interviews a report or a page covers. A feedback sheet has it in its interviewer's language."""
    counts = interview_counts(review)
    scope = review.scope
    if counts["first_day"]:
        days = {"first": own_date(counts["first_day"]), "last": own_date(counts["last_day"])}
        text = gettext("Interviews from {first} to {last}").format(**days)
    elif counts["complete"]:
        text = gettext("The interviews have no dates")
    else:
        text = gettext("No complete interviews")
    if scope.since or scope.until:
        since = own_date(scope.since, SHORT) if scope.since else gettext("the start")
        until = own_date(scope.until, SHORT) if scope.until else gettext("today")
        text += " " + gettext("(period asked for: {since} to {until})").format(since=since, until=until)
    if scope.arm:
        text += ", " + gettext("arm {name}").format(name=scope.arm)
    only = {"training": gettext("Training only."), "pilot": gettext("Pilot only.")}
    if scope.rehearsal:
        return f"{only[scope.rehearsal]} {text}."
    return f"{text}."
