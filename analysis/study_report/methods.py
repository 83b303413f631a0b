"""The study report's methods. The protocol speaks only for interviews that were conducted here."""

from dataclasses import dataclass

import pandas as pd

from analysis.study_report.document import Document
from analysis.value_sets.instruments import FIVE_LEVEL, THREE_LEVEL, YOUTH, standard_like, standard_named
from fieldwork.dataset.frames import Dataset
from fieldwork.models import Study
from fieldwork.protocol.files import example
from fieldwork.protocol.schema import Procedure, Protocol
from fieldwork.sampling.sample import Sample
from groundwork.phrases import counted, listed, percent

_EQ_5D = {
    "mo": "mobility",
    "sc": "self-care",
    "ua": "usual activities",
    "pd": "pain or discomfort",
    "ad": "anxiety or depression",
}


@dataclass(frozen=True)
class Fieldwork:
    study: Study
    everything: Dataset
    complete: Dataset  # the real, complete interviews under the study's method, before any exclusion
    sample: Sample
    imported: int  # of those
    protocols: list[Protocol]  # under which the others were conducted, the latest last


def _span(counts: pd.Series) -> str:
    least, most = counts.min(), counts.max()
    return f"{least:,}" if least == most else f"{least:,} to {most:,} (median {counts.median():g})"


def _shares(column: pd.Series, name: dict[str, str]) -> str:
    counts = column[column != ""].value_counts()
    return listed(f"{name.get(own, own)} ({count:,})" for own, count in counts.items())


def instrument(document: Document, work: Fieldwork) -> None:
    protocol = [work.study.protocol, *work.protocols][-1]
    own, wording = protocol.instrument, next(iter(protocol.languages.values()), None)
    shown = {code: text.name for code, text in wording.dimensions.items()} if wording else {}
    names = _EQ_5D if (is_eq_5d := standard_named(own.name) in (FIVE_LEVEL, THREE_LEVEL)) else {}
    dimensions = [
        f"{(shown | names).get(d.code, d.code)} ({d.code.upper()}, {d.levels} levels)" for d in own.dimensions
    ]
    document.section("The instrument")
    document.say(
        f"{own.name} describes health in {counted(len(dimensions), 'dimension')}: {listed(dimensions)}. Level 1 is the "
        f"best. A state is written as its levels in that order, from {'1' * len(dimensions)} to {own.worst}.",
        1,
        2,
    )
    if is_eq_5d and shown and work.protocols:
        document.say(f"On screen, the dimensions were called: {'; '.join(shown.values())}.")


def design(document: Document, work: Fieldwork) -> None:
    tasks, choices, standard = work.complete.main_tasks, work.complete.dce, example("standard")
    pairs = {frozenset(pair) for pair in zip(choices["left"], choices["right"], strict=True)}
    document.section("The states that were valued")
    if len(tasks):
        document.say(
            f"{counted(tasks['state'].nunique(), 'state')} were valued by time trade-off. "
            f"Each person who did so valued {_span(tasks.groupby('interview').size())}.",
            4,
        )
    if len(choices):
        document.say(
            f"{counted(len(pairs), 'pair')} of states were offered as choices. "
            f"Each person who chose made {_span(choices.groupby('interview').size())}.",
            4,
        )
    is_standard = (
        work.study.protocol.instrument.levels == standard.instrument.levels
        and set(tasks["state"]) <= {state for block in standard.design.ctto_blocks for state in block}
        and pairs <= {frozenset(pair) for block in standard.design.dce_blocks for pair in block}
    )
    if is_standard:
        document.say("All are from the EuroQol Group's standard design for EQ-5D-5L (Oppe et al. 2014).", 3)
    document.ask("states", 3, is_needed=not is_standard)
    if work.protocols:
        arms = work.study.protocol.arms
        document.say(
            "In Evenpoint, each person was given their blocks at random, without replacement in rounds, so "
            "that the blocks stayed balanced. The order within a block and the sides of a pair were random too."
            + f" People were randomised in the same way to the arms {listed(arm.name for arm in arms)}."
            * bool(arms),
            5,
        )
    document.ask("assignment", 5, is_needed=bool(work.imported))


def sampling(document: Document, work: Fieldwork) -> None:
    document.section("Population, sampling and recruitment")
    document.ask("population", 7)
    if work.protocols:
        last, lowest_age = work.protocols[-1], min(own.lowest_age for own in work.protocols)
        quotas = listed(f"{quota.name} ({quota.target:,})" for quota in last.quotas)
        document.say(
            f"In the latest protocol that was used, the target was {counted(last.target, 'interview')}."
            + f" The quotas were {quotas}." * bool(quotas)
            + f" People under {lowest_age} were not eligible." * bool(lowest_age and not work.imported)
        )
    document.ask("sample_size", 6)
    document.ask("sampling", 8)
    document.ask("recruitment", 9)
    response = work.sample.response
    if response and response.rate is not None:
        document.say(
            f"Of {counted(response.approached, 'person', 'people')} approached, {response.outcomes['not_eligible']:,} "
            f"were not eligible and {response.outcomes['complete']:,} completed an interview. That is a response rate "
            f"of {percent(response.rate, 1)}, with those never reached counted as eligible.",
            10,
        )
    document.ask("response", 10, is_needed=not (response and response.rate))


def _technique(procedure: Procedure) -> str:
    composite = (
        "In composite time trade-off (cTTO), people compared 10 years in a state with fewer years in full health, "
        "until the two were about the same. For a state worse than dead, 10 healthy years came before it. Values run "
        "from 1 to −1, in steps of 0.05."
    )
    lead_time = (
        "In lead-time time trade-off, healthy years came before the years in every state, and people compared that "
        "with a shorter life in full health. Values run from 1 to −2."
    )
    sentences = {
        composite if procedure.tto == "composite" else lead_time: procedure.has_ctto,
        "The interviewer first explained the task with an example.": procedure.has_ctto,
        f"People practised on {counted(len(procedure.practice_states), 'state')}.": procedure.has_ctto
        and procedure.has_practice,
        "A task could end on an interval of values.": procedure.interval_moves or procedure.interval_circling,
        "People ranked the states before they valued them.": procedure.ranking != "none",
        "They then saw their states in order, and could mark any as out of place.": procedure.has_ctto
        and procedure.has_feedback,
        "In each discrete choice, people said which of two states was better, with no duration.": procedure.has_dce,
        "They also said whether each was worse than dead.": procedure.has_dce and procedure.dce_dead,
    }
    return " ".join(text for text, applies in sentences.items() if applies)


def collection(document: Document, work: Fieldwork) -> None:
    people, protocol = work.complete.interviews, work.study.protocol
    each, began = (
        people["interviewer"][people["interviewer"] != ""].value_counts(),
        people["started_utc"].dropna(),
    )
    sentences = [f"{counted(len(people), 'interview')} were completed."]
    if len(each):
        sentences.append(f"{counted(len(each), 'interviewer')} each conducted {_span(each)}.")
    if len(began):
        first, last = (f"{own.tz_convert(work.study.zone):%B %Y}" for own in (began.min(), began.max()))
        sentences.append(
            f"They took place in {first}." if first == last else f"They ran from {first} to {last}."
        )
    if people["seconds"].notna().any():
        sentences.append(f"The median interview took {people['seconds'].median() / 60:.0f} minutes.")
    if languages := _shares(people["language"], {code: own.name for code, own in protocol.languages.items()}):
        sentences.append(f"They were held in {languages}.")
    if work.imported:
        sentences.append(
            f"{'All' if work.imported == len(people) else f'{work.imported:,}'} were imported from files."
        )
    document.section("How the data was collected")
    document.say(" ".join(sentences))
    if modes := _shares(people["interview_mode"], {"in_person": "in person", "video": "by video"}):
        document.say(f"Interviews were held {modes}.", 11)
    if work.protocols:
        document.say(
            "In Evenpoint, an interviewer led each person through the tasks on a screen, and every click was logged.",
            11,
        )
        for name in [arm.name for arm in protocol.arms] or [""]:
            document.say(_technique(protocol.procedure(name)), 12, lead=name and f"The arm {name}")
    document.ask("setting", 11, is_needed=bool(work.imported))
    # Only the wording says whose health a youth instrument's states describe.
    is_for_children = standard_like(protocol.instrument) is YOUTH
    document.ask("technique", 12, is_needed=bool(work.imported) or is_for_children)
    document.ask("ethics", is_needed=False)
