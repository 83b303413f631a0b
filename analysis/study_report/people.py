"""The study report on quality control, exclusions, and who was left."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.exports.flow import flow_diagram, flow_table, from_first_approach
from analysis.modelling.exhibits.people import included
from analysis.modelling.runs import Run
from analysis.study_report.checklist import Item
from analysis.study_report.draft import Draft
from analysis.study_report.loading import Fieldwork
from analysis.weighting.standing import StudyWeights
from fieldwork.dataset.cleaning_rules import RULE_NAMES
from fieldwork.sampling.population import Margin, against_population, margins
from fieldwork.sampling.tables import population_table
from groundwork.documents.model import Layout, Table, listing
from groundwork.documents.printed import number_column, percent_column, text_column
from groundwork.phrases import counted, counted_people
from qc.figures.interviews import flag_interviews
from qc.indicators import FLAGS


def _flag_counts(work: Fieldwork) -> pd.DataFrame:
    """A row for each rule, and a last one for any of them."""
    flags = flag_interviews(work.complete)
    rules = {flag.column: flag.rule_in(work.study.protocol) for flag in FLAGS}
    rules["flagged"] = "any of these"
    outcomes = flags[list(rules)]
    counts = pd.DataFrame({"rule": rules.values(), "assessed": outcomes.count(), "flagged": outcomes.sum()})
    # Without every rule, an interview can be flagged but not cleared.
    has_some_rule = outcomes.drop(columns="flagged").notna().any(axis="columns")
    counts.loc["flagged", "assessed"] = has_some_rule.sum()
    counts["flagged"] = counts["flagged"].astype(float).where(counts["assessed"] > 0)
    counts["share"] = counts["flagged"] / counts["assessed"]
    return counts


def quality_control(draft: Draft, work: Fieldwork) -> None:
    draft.section("Quality control and exclusions")
    counts = _flag_counts(work)
    if not counts["assessed"].any():
        draft.say("No interview could be assessed by the flags, which need cTTO tasks.")
        return
    if work.protocols:
        limits = work.study.protocol.qc
        draft.say(
            f"Evenpoint judged each interviewer's work in batches of {limits.batch_size}, and a batch failed with "
            f"{limits.batch_fails_at} or more flagged interviews."
        )
    columns = [
        text_column("Flagged when", "rule"),
        number_column("Interviews assessed", "assessed"),
        number_column("Flagged", "flagged"),
        percent_column("Share", "share", 1),
    ]
    how = "Among complete interviews, before any exclusion. A flag alone excludes nothing."
    if (counts["assessed"] == 0).any():
        how += " The data lacks what some rules need."
    draft.table(listing(counts, columns, "Flags", how, Layout.LONG_LABELS))


def _cleaning_in_words(run: Run, excluded_by_hand: int) -> str:
    sentences = ["Training, unfinished and withdrawn interviews were left out."]
    if any(run.cleaning.reasons["interviews"] == "pilot"):
        sentences.append("So were those of the pilot.")
    elif run.cleaning.raw.is_of_the_pilot.any():
        sentences.append("Those of the pilot were counted.")
    if any(run.cleaning.reasons["ctto"] == "feedback_flagged"):
        sentences.append("Values that people marked as out of place were left out too.")
    if excluded_by_hand:
        sentences.append(f"A manager excluded {counted(excluded_by_hand, 'interview')}.")
    if run.rules:
        rules = "; ".join(RULE_NAMES[rule].lower() for rule in run.rules)
        sentences.append(
            f"A person's cTTO values, or under a rule on choices their choices, were then removed where: {rules}."
        )
    else:
        sentences.append("No further rule was used.")
    return " ".join(sentences)


def exclusions(draft: Draft, work: Fieldwork, run: Run) -> None:
    if run.raw:
        draft.say(
            "The data was not cleaned: every answer to a main task was fitted, from any interview.",
            Item.EXCLUSIONS,
        )
        return
    by_hand = int((work.complete.interviews["excluded_reason"] != "").sum())
    draft.say(_cleaning_in_words(run, by_hand), Item.EXCLUSIONS)
    draft.ask("exclusions", Item.EXCLUSIONS, is_needed=by_hand > 0 or work.any_imported)
    flow = from_first_approach(run.flow, work.sample.response)
    # The draft marks every figure of simulated data itself.
    draft.figure(flow_diagram(flow, is_simulated=False), "From the first step to the answers that were kept.")
    draft.table(Table([flow_table(flow)], "Participant flow", layout=Layout.LABELLED, unrounded=flow))


def respondents(draft: Draft, work: Fieldwork, run: Run) -> None:
    fit = run.fit
    is_fitted = fit.weights > 0
    people = fit.dataset.interviews[is_fitted]
    draft.section("The respondents")
    draft.say(
        f"{counted_people(len(work.complete.interviews))} completed an interview. "
        f"The value set rests on the answers of {len(people):,}."
    )
    has_age_or_sex = people["age"].notna().any() or (people["sex"] != "").any()
    is_described = has_age_or_sex and not run.raw
    if is_described:
        draft.table(included(run), Item.RESPONDENTS)
    else:
        draft.table(included(run))
    draft.ask("respondents", Item.RESPONDENTS, is_needed=not is_described)

    if not fit.model.weights:
        _against_population(draft, margins(people, work.sample, work.study.protocol), weights=None)
        draft.say("The value set is unweighted.")
    elif work.study.weighting:
        # The weights keep the population that they were raked to, which the study may have replaced since.
        weighting = StudyWeights(work.study)
        sample = replace(work.sample, population=weighting.population)
        _against_population(draft, margins(people, sample, work.study.protocol), fit.weights[is_fitted])
        draft.say(f"{weighting.summary} {weighting.out_of_date}".strip(), lead="Weights")
    else:
        _against_population(draft, margins(people, work.sample, work.study.protocol), fit.weights[is_fitted])
        draft.say("The value set uses the sampling weights that came with the data.")


def _against_population(draft: Draft, groups: list[Margin], weights: np.ndarray | None) -> None:
    if not groups:
        draft.lacks(
            "The sample against the population: load a population table under Data, Weights", Item.RESPONDENTS
        )
        return
    table = Table(
        [population_table(groups, weights)],
        title="The sample against the population",
        how="Shares are among the people whose group is known.",
        layout=Layout.LABELLED,
        unrounded=against_population(groups, weights),
    )
    draft.table(table, Item.RESPONDENTS)
