"""The study report on the instrument, the design and the sampling.

The protocol speaks only for interviews that were conducted here.
"""

from collections.abc import Sequence

import pandas as pd
from django.utils.text import capfirst

from analysis.study_report.checklist import Item
from analysis.study_report.draft import Draft
from analysis.study_report.loading import Fieldwork
from analysis.value_sets.instruments import FIVE_LEVEL, THREE_LEVEL, standard_named
from fieldwork.protocol.files import example
from fieldwork.protocol.schema import Quota
from fieldwork.protocol.waves import FIRST_WAVE
from groundwork.phrases import counted, counted_people, listed, percent

# Papers use these names, whatever a study's own wording called the dimensions.
EQ_5D_NAMES = {
    "mo": "mobility",
    "sc": "self-care",
    "ua": "usual activities",
    "pd": "pain or discomfort",
    "ad": "anxiety or depression",
}


def range_of(counts: pd.Series) -> str:
    if counts.min() == counts.max():
        return f"{counts.min():,}"
    return f"{counts.min():,} to {counts.max():,} (median {counts.median():g})"


def instrument(draft: Draft, work: Fieldwork) -> None:
    protocol = work.protocols[-1] if work.protocols else work.study.protocol
    used = protocol.instrument
    on_screen = {}
    if protocol.languages:
        wording = next(iter(protocol.languages.values()))
        on_screen = {code: text.name for code, text in wording.dimensions.items()}
    is_eq_5d = standard_named(used.name) in (FIVE_LEVEL, THREE_LEVEL)
    names = on_screen | EQ_5D_NAMES if is_eq_5d else on_screen
    dimensions = [
        f"{names.get(dimension.code, dimension.code)} ({dimension.code.upper()}, {dimension.levels} levels)"
        for dimension in used.dimensions
    ]
    draft.section("The instrument")
    draft.say(
        f"{used.name} describes health in {counted(len(dimensions), 'dimension')}: {listed(dimensions)}. "
        f"Level 1 is the best. A state is written as its levels in that order, from {used.best} to {used.worst}.",
        Item.DIMENSIONS,
        Item.LEVELS,
    )
    if is_eq_5d and on_screen and work.protocols:
        draft.say(f"On screen, the dimensions were called: {'; '.join(on_screen.values())}.")


def _pairs_offered(work: Fieldwork) -> set[frozenset[str]]:
    """Whichever side each state was on."""
    choices = work.complete.main_choices
    return {frozenset(pair) for pair in zip(choices["left"], choices["right"], strict=True)}


def _has_the_standard_design(work: Fieldwork) -> bool:
    standard = example("standard")
    if work.study.protocol.instrument.levels != standard.instrument.levels:
        return False
    states: set[str] = set()
    for states_of_block in standard.design.ctto_blocks:
        states.update(states_of_block)
    pairs: set[frozenset[str]] = set()
    for pairs_of_block in standard.design.dce_blocks:
        pairs.update(frozenset(pair) for pair in pairs_of_block)
    return set(work.complete.main_tasks["state"]) <= states and _pairs_offered(work) <= pairs


def _waves(draft: Draft, work: Fieldwork) -> None:
    if not work.study.protocol.waves:
        return
    people = work.complete.interviews["design_wave"].value_counts()
    sentences = [
        "The pairs were made again during fieldwork, in waves. "
        f"{counted_people(people.get(str(FIRST_WAVE), 0))} had the first design."
    ]
    for number, wave in enumerate(work.study.protocol.waves, FIRST_WAVE + 1):
        priors = f", with priors from {wave.priors}" if wave.priors else ""
        sentences.append(f"{counted_people(people.get(str(number), 0))} had wave {number}{priors}.")
    draft.say(" ".join(sentences), Item.SELECTION_OF_STATES)


def _assignment_in_rounds(work: Fieldwork) -> str:
    protocol = work.study.protocol
    assignment = (
        "In Evenpoint, each person was given their blocks at random, without replacement in rounds, so "
        "that the blocks stayed balanced. The order within a block and the sides of a pair were random too."
    )
    arms = [arm for arm in protocol.arms if arm.name in protocol.interviewed_arms]
    if len(arms) > 1:
        shares = [str(arm.share) for arm in arms]
        ratio = f", in the ratio {':'.join(shares)}" if len(set(shares)) > 1 else ""
        names = listed(arm.name for arm in arms)
        assignment += f" People were randomised in the same way to the arms {names}{ratio}."
    return assignment


def _assignment_online(work: Fieldwork) -> str:
    assignment = (
        "In Evenpoint, each person was given the block that had the fewest people so far, so that the blocks stayed "
        "balanced. The order within a block and the sides of a pair were random."
    )
    arms = work.study.protocol.self_completed_arms
    if len(arms) > 1:
        assignment += f" People were shared among the arms {listed(arms)} in the same way."
    return assignment


def design(draft: Draft, work: Fieldwork) -> None:
    draft.section("The states that were valued")
    tasks = work.complete.main_tasks
    if len(tasks):
        draft.say(
            f"{counted(tasks['state'].nunique(), 'state')} were valued by time trade-off. "
            f"Each person who did so valued {range_of(tasks.groupby('interview').size())}.",
            Item.STATES_PER_PERSON,
        )
    choices = work.complete.main_choices
    if len(choices):
        draft.say(
            f"{counted(len(_pairs_offered(work)), 'pair')} of states were offered as choices. "
            f"Each person who chose made {range_of(choices.groupby('interview').size())}.",
            Item.STATES_PER_PERSON,
        )
    is_standard = _has_the_standard_design(work)
    if is_standard:
        draft.say(
            "All are from the EuroQol Group's standard design for EQ-5D-5L (Oppe et al. 2014).",
            Item.SELECTION_OF_STATES,
        )
    _waves(draft, work)
    draft.ask("states", Item.SELECTION_OF_STATES, is_needed=not is_standard)
    for name, sample in work.samples.items():
        if sample.protocols:
            assignment = _assignment_online(sample) if sample.all_online else _assignment_in_rounds(sample)
            draft.say(assignment, Item.ASSIGNMENT, lead=capfirst(name))
    draft.ask("assignment", Item.ASSIGNMENT, is_needed=work.any_imported)


def _quotas(quotas: Sequence[Quota]) -> str:
    return listed(f"{quota.name} ({quota.target:,})" for quota in quotas)


def _target(work: Fieldwork) -> str:
    latest = work.protocols[-1]
    target = counted_people(latest.target) if work.any_online else counted(latest.target, "interview")
    text = f"In the latest protocol that was used, the target was {target}."
    if latest.quotas:
        text += f" The quotas were {_quotas(latest.quotas)}."
    for arm in latest.arms:
        if arm.target:
            text += f" The arm {arm.name} had a target of {arm.target:,}."
        if arm.quotas:
            text += f" The quotas of the arm {arm.name} were {_quotas(arm.quotas)}."
    # A limit is stated only as far as it held for every interview.
    lowest_age = min(protocol.lowest_age for protocol in work.protocols)
    if lowest_age and not work.any_imported:
        text += f" People under {lowest_age} were not eligible."
    return text


def sampling(draft: Draft, work: Fieldwork) -> None:
    draft.section("Population, sampling and recruitment")
    draft.ask("population", Item.POPULATION)
    if len(work.samples) > 1:
        draft.say(
            "The study had two samples. One answered online by themselves, and the other was interviewed. "
            "Evenpoint did not randomise people between them."
        )
    if work.protocols:
        draft.say(_target(work))
    draft.ask("sample_size", Item.SAMPLE_SIZE)
    draft.ask("sampling", Item.SAMPLING)
    draft.ask("recruitment", Item.RECRUITMENT)
    response = work.sample.response
    if response and response.rate is not None:
        draft.say(
            f"Of {counted_people(response.approached)} approached, {response.outcomes['not_eligible']:,} "
            f"were not eligible and {response.outcomes['complete']:,} completed an interview. That is a response rate "
            f"of {percent(response.rate, 1)}, with those never reached counted as eligible.",
            Item.RESPONSE_RATE,
        )
    # A sample list knows nothing of the people whom a panel or a link reached.
    has_a_rate = bool(response and response.rate) and not work.any_online
    draft.ask("response", Item.RESPONSE_RATE, is_needed=not has_a_rate)
