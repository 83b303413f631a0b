"""The models of a study report whose brief names none. The first gives the value set."""

from analysis.study_report.brief import NamedModel
from fieldwork.dataset.frames import Dataset

MIXED_LOGIT = "--data dce --mixed all"


def usual_models(data: Dataset) -> tuple[NamedModel, ...]:
    """`data` holds the complete interviews."""
    return tuple(NamedModel(name=name, flags=flags) for name, flags in _flags_by_name(data).items())


def _flags_by_name(data: Dataset) -> dict[str, str]:
    if has_nothing_to_anchor_on(data):
        return {"Mixed logit": MIXED_LOGIT, "With a random class": f"{MIXED_LOGIT} --random-class"}
    if data.main_tasks.empty:
        return {"Choices, anchored on dead": "--data dce --anchor dead"}
    if data.main_choices.empty:
        return {"Tobit": "--data ctto --censor", "Least squares": "--data ctto"}
    if _has_online_choices_and_others_ctto(data):  # as in the international youth protocol
        mapped = f"{MIXED_LOGIT} --anchor mapping"
        return {"Mapped mixed logit": mapped, "With a random class": f"{mapped} --random-class"}
    return {"Censored hybrid": "--censor", "Hybrid": "", "Tobit": "--data ctto --censor"}


def has_nothing_to_anchor_on(data: Dataset) -> bool:
    """Whether it is a self-completed study of choices alone, with no answer about being dead.

    Its report is on a latent scale. Any other study's needs a value set.
    """
    asked_about_dead = data.main_choices["left_worse_than_dead"].notna().any()
    return bool(data.is_self_completed.all() and data.main_tasks.empty and not asked_about_dead)


def _has_online_choices_and_others_ctto(data: Dataset) -> bool:
    who_chose = data.person_of(data.main_choices)
    who_valued = data.person_of(data.main_tasks)
    all_chose_online = data.is_self_completed.to_numpy()[who_chose].all()
    return bool(all_chose_online) and set(who_chose).isdisjoint(who_valued)
