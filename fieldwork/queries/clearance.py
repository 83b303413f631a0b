"""How far an interviewer has got towards clearance."""

from django.conf import settings
from django.utils.module_loading import import_string

from fieldwork.models import Member, Study
from fieldwork.models.interviews import InterviewQuerySet
from fieldwork.training.clearance import Progress, Stage


def training_interviews(study: Study) -> InterviewQuerySet:
    """Those that were conducted here. A manager who excludes one takes it out of the count."""
    conducted = study.interviews.started().filter(training=True).exclude(conducted_by=None)
    return conducted.exclude(status="withdrawn").exclude(id__in=study.interviews.excluded())


def progress_with(member: Member, clean: int) -> Progress:
    """`clean` counts their clean training interviews that count for clearance."""
    passed_at = [result.at for result in member.quiz_results.all() if result.has_passed]
    has_passed_quiz = any(member.counts_for_clearance(at) for at in passed_at)
    return Progress(member.study.needs, clean, has_passed_quiz, member.was_cleared)


def progress_of(member: Member) -> Progress:
    own = training_interviews(member.study).filter(conducted_by=member.user_id, status="complete")
    counting = [key for key, at in own.values_list("id", "received_at") if member.counts_for_clearance(at)]
    clean = 0
    if counting:  # judging them loads pandas
        clean = import_string(settings.COUNT_CLEAN_TRAINING)(member.study, own.filter(id__in=counting))
    return progress_with(member, clean)


def awaited_clearance(member: Member) -> Progress | None:
    """None if nothing stands between them and real stock."""
    if member.was_cleared or not member.study.needs.any:
        return None
    progress = progress_of(member)
    return None if progress.stage == Stage.CLEARED else progress
