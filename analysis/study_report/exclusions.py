"""The study report on quality control, and on who and what was left out."""

import pandas as pd

from analysis.modelling.runs import Run
from analysis.study_report import flows, online
from analysis.study_report.checklist import Item
from analysis.study_report.draft import Draft
from analysis.study_report.loading import Fieldwork
from analysis.study_report.samples import titled
from fieldwork.dataset.cleaning_rules import RULE_NAMES
from fieldwork.dataset.schema import DCE
from groundwork.documents.model import Layout, listing
from groundwork.documents.printed import number_column, percent_column, text_column
from groundwork.phrases import counted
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
    for name, sample in work.samples.items():
        if not sample.all_online:  # the flags judge an interviewer's work
            _flags(draft, sample, name)


def _flags(draft: Draft, work: Fieldwork, name: str) -> None:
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
    draft.table(listing(counts, columns, titled("Flags", name), how, Layout.LONG_LABELS))


def _what_the_rules_remove(run: Run) -> str:
    if set(run.rules) <= {rule.name for rule in DCE.cleaning.optional}:
        return "A person's choices"
    return "A person's cTTO values, or under a rule on choices their choices,"


def _cleaning_in_words(work: Fieldwork, run: Run, excluded_by_hand: int) -> str:
    sentences = ["Training, unfinished and withdrawn interviews were left out."]
    if work.all_online:
        sentences = ["The answers of people who did not finish, or who withdrew, were left out."]
    if any(run.cleaning.reasons["interviews"] == "pilot"):
        sentences.append("So were those of the pilot.")
    elif run.cleaning.raw.is_of_the_pilot.any():
        sentences.append("Those of the pilot were counted.")
    if any(run.cleaning.reasons["ctto"] == "feedback_flagged"):
        sentences.append("Values that people marked as out of place were left out too.")
    if excluded_by_hand:
        sentences.append(f"A manager excluded {counted(excluded_by_hand, 'interview')}.")
    if run.rules:
        on_attention = online.attention_rules(work.study.protocol)
        rules = "; ".join(on_attention.get(rule, RULE_NAMES[rule].lower()) for rule in run.rules)
        sentences.append(f"{_what_the_rules_remove(run)} were then removed where: {rules}.")
        if on_attention.keys() & run.rules:
            sentences.append("Such rules miss some people who click at random at an ordinary pace.")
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
    draft.say(_cleaning_in_words(work, run, by_hand), Item.EXCLUSIONS)
    draft.ask("exclusions", Item.EXCLUSIONS, is_needed=by_hand > 0 or work.any_imported)
    flows.participant_flow(draft, work, run)
