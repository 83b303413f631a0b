"""The study report on how the data was collected. The protocol speaks only for what was collected here."""

from collections.abc import Mapping

import pandas as pd
from django.utils.text import capfirst

from analysis.study_report import online
from analysis.study_report.checklist import Item
from analysis.study_report.draft import Draft
from analysis.study_report.experiment import own_settings
from analysis.study_report.loading import Fieldwork
from analysis.study_report.methods import range_of
from analysis.value_sets.instruments import YOUTH, standard_like
from fieldwork.protocol.schema import Arm, Procedure
from groundwork.phrases import counted, listed


def _tally(codes: pd.Series, names: Mapping[str, str]) -> str:
    counts = codes[codes != ""].value_counts()
    return listed(f"{names.get(code, code)} ({count:,})" for code, count in counts.items())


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
    if procedure.has_ranking and procedure.has_ctto:
        sentences.append("People ranked the states before they valued them.")
    elif procedure.has_ranking:
        sentences.append("People ranked a block of states.")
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
        sentences += online.around_the_choices(procedure)
    return " ".join(sentences)


def _when_and_how_long(work: Fieldwork, noun: str) -> list[str]:
    """`noun` is what one person completed. The sentences follow one that counts those."""
    interviews = work.complete.interviews
    sentences = []
    starts = interviews["started_utc"].dropna().dt.tz_convert(work.study.zone)
    if len(starts):
        first = f"{starts.min():%B %Y}"
        last = f"{starts.max():%B %Y}"
        if first == last:
            sentences.append(f"They took place in {first}.")
        else:
            sentences.append(f"They ran from {first} to {last}.")
    if interviews["seconds"].notna().any():
        sentences.append(f"The median {noun} took {interviews['seconds'].median() / 60:.0f} minutes.")
    language_names = {code: wording.name for code, wording in work.study.protocol.languages.items()}
    languages = _tally(interviews["language"], language_names)
    if languages:
        verb = "answered" if work.all_online else "held"
        sentences.append(f"They were {verb} in {languages}.")
    if work.any_imported:
        how_many = "All" if work.imported == len(interviews) else f"{work.imported:,}"
        sentences.append(f"{how_many} were imported from files.")
    return sentences


def _collection_in_interviews(draft: Draft, work: Fieldwork, lead: str) -> None:
    interviews = work.complete.interviews
    sentences = [f"{counted(len(interviews), 'interview')} were completed."]
    interviewers = interviews["interviewer"]
    workloads = interviewers[interviewers != ""].value_counts()
    if len(workloads):
        sentences.append(f"{counted(len(workloads), 'interviewer')} each conducted {range_of(workloads)}.")
    draft.say(" ".join(sentences + _when_and_how_long(work, "interview")), lead=lead)
    modes = _tally(interviews["interview_mode"], {"in_person": "in person", "video": "by video"})
    if modes:
        draft.say(f"Interviews were held {modes}.", Item.COLLECTION)
    if work.protocols:
        draft.say(
            "In Evenpoint, an interviewer led each person through the tasks on a screen, and every click was logged.",
            Item.COLLECTION,
        )


def _collection_online(draft: Draft, work: Fieldwork, lead: str) -> None:
    people = work.complete.interviews
    sentences = [
        f"{counted(len(people), 'questionnaire')} were completed online, by people who answered alone."
    ]
    draft.say(" ".join(sentences + _when_and_how_long(work, "questionnaire")), Item.COLLECTION, lead=lead)
    devices = _tally(people["device_kind"], online.DEVICES)
    if devices:
        draft.say(f"People began on {devices}.", Item.COLLECTION)
    if work.protocols:
        draft.say(
            "In Evenpoint, each person followed a link, gave consent and answered the screening questions. Someone "
            "who was not eligible, or whose quota was full, went no further. Every click was logged.",
            Item.COLLECTION,
        )


def _arms_of_the_samples(work: Fieldwork) -> list[Arm]:
    """A protocol may have both samples while only one of them has answered."""
    protocol = work.study.protocol
    names = []
    if work.any_online:
        names += protocol.self_completed_arms
    if not work.all_online:
        names += protocol.interviewed_arms
    return [arm for arm in protocol.arms if arm.name in names]


def collection(draft: Draft, work: Fieldwork) -> None:
    protocol = work.study.protocol
    draft.section("How the data was collected")
    for name, sample in work.samples.items():
        if sample.all_online:
            _collection_online(draft, sample, lead=capfirst(name))
        else:
            _collection_in_interviews(draft, sample, lead=capfirst(name))
    if work.protocols:
        releases = work.complete.interviews["pages_release"]
        on_each = releases[releases != ""].value_counts().sort_index()
        if len(on_each) > 1:
            counts = listed(f"{release} ({count:,})" for release, count in on_each.items())
            draft.say(f"The interviews ran on the screens of several releases: {counts}.", Item.COLLECTION)
        for arm in _arms_of_the_samples(work):
            how = f"{_technique(protocol.procedure(arm.name))} {own_settings(protocol, arm.name)}"
            draft.say(how.strip(), Item.TECHNIQUE, lead=f"The arm {arm.name}")
        if not protocol.arms:
            draft.say(_technique(protocol.procedure("")), Item.TECHNIQUE)
    draft.ask("setting", Item.COLLECTION, is_needed=work.any_imported)
    # Only the wording says whose health a youth instrument's states describe.
    is_for_children = standard_like(protocol.instrument) is YOUTH
    draft.ask("technique", Item.TECHNIQUE, is_needed=work.any_imported or is_for_children)
    draft.ask("ethics", is_needed=False)
