from groundwork.documents.dates import long_date, short_date
from qc.figures.review import Review
from qc.figures.saved import interview_counts


def period_in_words(review: Review) -> str:
    """Which interviews a report or a page covers."""
    counts = interview_counts(review)
    scope = review.scope
    if counts["first_day"]:
        text = f"Interviews from {long_date(counts['first_day'])} to {long_date(counts['last_day'])}"
    elif counts["complete"]:
        text = "The interviews have no dates"
    else:
        text = "No complete interviews"
    if scope.since or scope.until:
        since = short_date(scope.since) if scope.since else "the start"
        until = short_date(scope.until) if scope.until else "today"
        text += f" (period asked for: {since} to {until})"
    if scope.arm:
        text += f", arm {scope.arm}"
    if scope.rehearsal:
        return f"{scope.rehearsal.capitalize()} only. {text}."
    return f"{text}."
