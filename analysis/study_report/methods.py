"""The study report's methods. The protocol speaks only for interviews that were conducted here."""

from collections.abc import Mapping, Sequence

import pandas as pd

from analysis.study_report.checklist import Item
from analysis.study_report.draft import Draft
from analysis.study_report.experiment import own_settings
from analysis.study_report.loading import Fieldwork
from analysis.value_sets.instruments import FIVE_LEVEL, THREE_LEVEL, YOUTH, standard_like, standard_named
from fieldwork.protocol.files import example
from fieldwork.protocol.schema import Procedure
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


def _range_of(counts: pd.Series) -> str:
    if counts.min() == counts.max():
        return f"{counts.min():,}"
    return f"{counts.min():,} to {counts.max():,} (median {counts.median():g})"


def _tally(codes: pd.Series, names: Mapping[str, str]) -> str:
    counts = codes[codes != ""].value_counts()
    return listed(f"{names.get(code, code)} ({count:,})" for code, count in counts.items())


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
    choices = work.complete.dce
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


def design(draft: Draft, work: Fieldwork) -> None:
    draft.section("The states that were valued")
    tasks = work.complete.main_tasks
    if len(tasks):
        draft.say(
            f"{counted(tasks['state'].nunique(), 'state')} were valued by time trade-off. "
            f"Each person who did so valued {_range_of(tasks.groupby('interview').size())}.",
            Item.STATES_PER_PERSON,
        )
    choices = work.complete.dce
    if len(choices):
        draft.say(
            f"{counted(len(_pairs_offered(work)), 'pair')} of states were offered as choices. "
            f"Each person who chose made {_range_of(choices.groupby('interview').size())}.",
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
    if work.protocols:
        assignment = (
            "In Evenpoint, each person was given their blocks at random, without replacement in rounds, so "
            "that the blocks stayed balanced. The order within a block and the sides of a pair were random too."
        )
        arms = [arm.name for arm in work.study.protocol.arms]
        if arms:
            shares = [str(arm.share) for arm in work.study.protocol.arms]
            ratio = f", in the ratio {':'.join(shares)}" if len(set(shares)) > 1 else ""
            assignment += f" People were randomised in the same way to the arms {listed(arms)}{ratio}."
        draft.say(assignment, Item.ASSIGNMENT)
    draft.ask("assignment", Item.ASSIGNMENT, is_needed=work.any_imported)


def _target(work: Fieldwork) -> str:
    latest = work.protocols[-1]
    text = f"In the latest protocol that was used, the target was {counted(latest.target, 'interview')}."
    if latest.quotas:
        quotas = [f"{quota.name} ({quota.target:,})" for quota in latest.quotas]
        text += f" The quotas were {listed(quotas)}."
    # A limit is stated only as far as it held for every interview.
    lowest_age = min(protocol.lowest_age for protocol in work.protocols)
    if lowest_age and not work.any_imported:
        text += f" People under {lowest_age} were not eligible."
    return text


def sampling(draft: Draft, work: Fieldwork) -> None:
    draft.section("Population, sampling and recruitment")
    draft.ask("population", Item.POPULATION)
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
    has_a_rate = bool(response and response.rate)
    draft.ask("response", Item.RESPONSE_RATE, is_needed=not has_a_rate)


def _time_trade_off(procedure: Procedure) -> list[str]:
    if procedure.tto == "composite":
        method = (
            f"In composite time trade-off (cTTO), people compared {procedure.ctto_years} years in a state with fewer "
            "years in full health, until the two were about the same. For a state worse than dead, "
            f"{procedure.ctto_years} healthy years came before it. Values run from 1 to −1, in steps of 0.05."
        )
    else:
        method = (
            "In lead-time time trade-off, healthy years came before the years in every state, and people compared "
            "that with a shorter life in full health. Values run from 1 to −2."
        )
    sentences = [method, "The interviewer first explained the task with an example."]
    if procedure.has_practice:
        sentences.append(f"People practised on {counted(len(procedure.practice_states), 'state')}.")
    return sentences


def _technique(procedure: Procedure) -> str:
    sentences = []
    if procedure.has_ctto:
        sentences += _time_trade_off(procedure)
    if procedure.interval_moves or procedure.interval_circling:
        sentences.append("A task could end on an interval of values.")
    if procedure.ranking != "none":
        sentences.append("People ranked the states before they valued them.")
    if procedure.has_ctto and procedure.has_feedback:
        sentences.append("They then saw their states in order, and could mark any as out of place.")
    if procedure.has_dce:
        sentences.append(
            "In each discrete choice, people said which of two states was better, with no duration."
        )
        if procedure.has_ctto and procedure.order == "dce_first":
            sentences.append("The choices came before the time trade-off.")
        if procedure.dce_grey_equal:
            sentences.append("Dimensions at the same level in both states were shown in grey.")
        if procedure.dce_bold == "differences":
            sentences.append("Levels that differed between the states were shown in bold.")
        if procedure.dce_bold == "marked":
            sentences.append("The words that name each level were shown in bold.")
        if procedure.dce_dead:
            sentences.append("People also said whether each state was worse than dead.")
    return " ".join(sentences)


def _interviews_in_words(work: Fieldwork) -> Sequence[str]:
    interviews = work.complete.interviews
    sentences = [f"{counted(len(interviews), 'interview')} were completed."]
    interviewers = interviews["interviewer"]
    workloads = interviewers[interviewers != ""].value_counts()
    if len(workloads):
        sentences.append(f"{counted(len(workloads), 'interviewer')} each conducted {_range_of(workloads)}.")
    starts = interviews["started_utc"].dropna().dt.tz_convert(work.study.zone)
    if len(starts):
        first = f"{starts.min():%B %Y}"
        last = f"{starts.max():%B %Y}"
        if first == last:
            sentences.append(f"They took place in {first}.")
        else:
            sentences.append(f"They ran from {first} to {last}.")
    if interviews["seconds"].notna().any():
        sentences.append(f"The median interview took {interviews['seconds'].median() / 60:.0f} minutes.")
    language_names = {code: wording.name for code, wording in work.study.protocol.languages.items()}
    languages = _tally(interviews["language"], language_names)
    if languages:
        sentences.append(f"They were held in {languages}.")
    if work.any_imported:
        how_many = "All" if work.imported == len(interviews) else f"{work.imported:,}"
        sentences.append(f"{how_many} were imported from files.")
    return sentences


def collection(draft: Draft, work: Fieldwork) -> None:
    protocol = work.study.protocol
    draft.section("How the data was collected")
    draft.say(" ".join(_interviews_in_words(work)))
    modes = _tally(
        work.complete.interviews["interview_mode"], {"in_person": "in person", "video": "by video"}
    )
    if modes:
        draft.say(f"Interviews were held {modes}.", Item.COLLECTION)
    if work.protocols:
        draft.say(
            "In Evenpoint, an interviewer led each person through the tasks on a screen, and every click was logged.",
            Item.COLLECTION,
        )
        releases = work.complete.interviews["pages_release"]
        on_each = releases[releases != ""].value_counts().sort_index()
        if len(on_each) > 1:
            counts = listed(f"{release} ({count:,})" for release, count in on_each.items())
            draft.say(f"The interviews ran on the screens of several releases: {counts}.", Item.COLLECTION)
        for arm in protocol.arms:
            how = f"{_technique(protocol.procedure(arm.name))} {own_settings(protocol, arm.name)}"
            draft.say(how.strip(), Item.TECHNIQUE, lead=f"The arm {arm.name}")
        if not protocol.arms:
            draft.say(_technique(protocol.procedure("")), Item.TECHNIQUE)
    draft.ask("setting", Item.COLLECTION, is_needed=work.any_imported)
    # Only the wording says whose health a youth instrument's states describe.
    is_for_children = standard_like(protocol.instrument) is YOUTH
    draft.ask("technique", Item.TECHNIQUE, is_needed=work.any_imported or is_for_children)
    draft.ask("ethics", is_needed=False)
