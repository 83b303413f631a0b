"""The study report on how its arms compare."""

from analysis.estimation.result import Fit
from analysis.modelling.exhibits.further import by_subgroup, is_split_by_arm
from analysis.study_report.draft import Draft
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.texts import texts_in
from groundwork.phrases import counted, listed, number
from qc.figures.arm_differences import ALL_STATES, arm_differences
from qc.figures.arm_differences_table import differences_table

TEXTS_QUOTED = ("tto_question", "dce_question")  # they say whose health is valued


def own_settings(protocol: Protocol, name: str) -> str:
    """What an arm has of its own, beside its procedure."""
    arm = protocol.arm(name)
    sentences = []
    reworded = [code for code in protocol.languages if code in arm.languages]
    if reworded:
        wording = arm.languages[reworded[0]]
        texts = counted(len(texts_in(wording.model_dump())), "text")
        sentences.append(f"It had its own wording of {texts} in {protocol.languages[reworded[0]].name}.")
        sentences += [f"It asked “{wording.text[key]}”" for key in TEXTS_QUOTED if key in wording.text]
    if len(reworded) > 1:
        sentences.append(f"It was also reworded in {counted(len(reworded) - 1, 'other language')}.")
    designs = [words for part, words in (("ctto", "states"), ("dce", "pairs")) if getattr(arm.design, part)]
    if designs:
        sentences.append(f"It had its own {listed(designs)}.")
    return " ".join(sentences)


def _is_one_arm_of_each_sample(fit: Fit) -> bool:
    """An online arm and an interviewed one are no experiment, since nobody was randomised between them."""
    dataset = fit.dataset
    is_fitted = fit.weights > 0
    arms_by_sample = dataset.interviews["arm"][is_fitted].groupby(dataset.is_self_completed[is_fitted])
    return bool(arms_by_sample.nunique().max() < 2) and not is_split_by_arm(fit)


def arms(draft: Draft, fit: Fit) -> None:
    people = fit.dataset.interviews["arm"][fit.weights > 0]
    sizes = people[people != ""].value_counts(sort=False)
    if len(sizes) < 2 or _is_one_arm_of_each_sample(fit):
        return
    draft.section("The arms compared")
    in_each = listed(f"{count:,} in {arm}" for arm, count in sizes.items())
    draft.say(f"The people whose answers were fitted were {in_each}.")
    differences = arm_differences(fit.dataset)
    for row in differences[differences["severity"] == ALL_STATES].itertuples():
        draft.say(
            f"The mean value in {row.arm} less that in {row.against} was {number(row.difference, 3)} "
            f"(95% interval {number(row.low, 3)} to {number(row.high, 3)})."
        )
    if len(differences):
        draft.table(differences_table(differences))
    elif not fit.dataset.is_self_completed.all():
        draft.say("The arms have too few cTTO values of the same states for a difference in values.")
    if is_split_by_arm(fit):
        draft.table(by_subgroup(fit))
