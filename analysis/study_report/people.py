"""The study report on quality control, exclusions, and who was left."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.exports.flow import flow_diagram, flow_table, from_first_approach
from analysis.modelling.exhibits import Exhibit, included, listing
from analysis.modelling.runs import Run
from analysis.study_report.document import Document
from analysis.study_report.methods import Fieldwork
from analysis.weighting.standing import Standing
from fieldwork.dataset.cleaning_rules import RULE_NAMES
from fieldwork.sampling.population import against_population, margins
from fieldwork.sampling.tables import population_table
from groundwork.documents.printed import number_column, percent_column, text_column
from groundwork.phrases import counted
from qc.figures.interviews import flag_interviews
from qc.indicators import FLAGS


def quality_control(document: Document, work: Fieldwork) -> None:
    limits, flags = work.study.protocol.qc, flag_interviews(work.complete)
    rules = {flag.column: flag.rule(limits) for flag in FLAGS} | {"flagged": "any of these"}
    table = pd.DataFrame(
        {"rule": rules.values(), "assessed": flags[list(rules)].count(), "flagged": flags[list(rules)].sum()}
    )
    # Without every rule, an interview can be flagged but not cleared.
    table.loc["flagged", "assessed"] = (
        flags[[flag.column for flag in FLAGS]].notna().any(axis="columns").sum()
    )
    table["flagged"] = table["flagged"].astype(float).where(table["assessed"] > 0)
    document.section("Quality control and exclusions")
    if not table["assessed"].any():
        document.say("No interview could be assessed by the flags, which need cTTO tasks.")
        return
    if work.protocols:
        document.say(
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
    how += " The data lacks what some rules need." * int((table["assessed"] == 0).any())
    document.table(
        listing("Flags", how, table.assign(share=table["flagged"] / table["assessed"]), columns, "wide-first")
    )


def exclusions(document: Document, work: Fieldwork, run: Run) -> None:
    flow = from_first_approach(run.flow, work.sample.response)
    if run.raw:
        document.say(
            "The data was not cleaned: every answer to a main task was fitted, from any interview.", 13
        )
        return
    rules = "; ".join(RULE_NAMES[rule][0].lower() + RULE_NAMES[rule][1:] for rule in run.rules)
    by_hand = int((work.complete.interviews["excluded_reason"] != "").sum())
    document.say(
        "Training, unfinished and withdrawn interviews were left out. "
        + "So were values that people marked as out of place. "
        * any(run.cleaning.reasons["ctto"] == "feedback_flagged")
        + (f"A manager excluded {counted(by_hand, 'interview')}. " if by_hand else "")
        + (
            f"A person's cTTO values, or under a rule on choices their choices, were then removed where: {rules}."
            if rules
            else "No further rule was used."
        ),
        13,
    )
    document.ask("exclusions", 13, is_needed=bool(by_hand or work.imported))
    document.figure(
        flow_diagram(flow, is_simulated=False), "From the first step to the answers that were kept."
    )
    document.table(Exhibit("Participant flow", "", flow, [flow_table(flow)]))


def respondents(document: Document, work: Fieldwork, run: Run) -> None:
    sample = run.fit.likelihood.sample
    people, weights = sample.dataset.interviews[sample.weights > 0], sample.weights[sample.weights > 0]
    is_described = not run.raw and (people["age"].notna().any() or (people["sex"] != "").any())
    document.section("The respondents")
    document.say(
        f"{counted(len(work.complete.interviews), 'person', 'people')} completed an interview. "
        f"The value set rests on the answers of {len(people):,}."
    )
    document.table(included(run), *[14] * int(is_described))
    document.ask("respondents", 14, is_needed=not is_described)
    standing = Standing(work.study) if run.fit.model.weights and work.study.weighting else None
    population = standing.population if standing else work.sample.population
    if groups := margins(people, replace(work.sample, population=population), work.study.protocol):
        used: np.ndarray | None = weights if run.fit.model.weights else None
        how = "Shares are among the people whose group is known."
        table = population_table(groups, used)
        document.table(
            Exhibit("The sample against the population", how, against_population(groups, used), [table]), 14
        )
    else:
        document.lacks("The sample against the population: load a population table under Data, Weights", 14)
    if not run.fit.model.weights:
        document.say("The value set is unweighted.")
    elif standing:
        document.say(f"{standing.summary} {standing.out_of_date}".strip(), lead="Weights")
    else:
        document.say("The value set uses the sampling weights that came with the data.")
