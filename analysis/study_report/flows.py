"""The study report's participant flow, with a table for each sample."""

import numpy as np
import pandas as pd

from analysis.cleaning import Cleaning
from analysis.exports.flow import flow_diagram, flow_table, from_first_approach
from analysis.modelling.runs import Run
from analysis.study_report.draft import Draft
from analysis.study_report.loading import Fieldwork
from analysis.study_report.samples import of_one_sample, titled
from fieldwork.dataset.schema import DCE, RESPONSES, STANDING_ALONE
from groundwork.documents.model import Layout, Table

CAPTION = "From the first step to the answers that were kept."
NOT_COMPLETE = "not_complete"  # a step of the cleaning
# The ways in which an online respondent does not complete: each one's step, its description and its statuses.
ENDINGS = {
    "refused": ("Refused consent", ["refused"]),
    "screened_out": ("Screened out", ["screened_out"]),
    "quota_full": ("Quota full", ["quota_full"]),
    "dropped_out": ("Did not finish", ["in_progress", "abandoned"]),
    "withdrawn": ("Withdrew", ["withdrawn"]),
}


def participant_flow(draft: Draft, work: Fieldwork, run: Run) -> None:
    if not work.any_online:
        flow = from_first_approach(run.flow, work.sample.response)
        _diagram(draft, flow, CAPTION)
        _table(draft, flow, name="")
        return
    if not work.all_online:  # the diagram counts interviews, and a study that is wholly online has none
        _diagram(draft, run.flow, f"{CAPTION} The two samples are together here, and apart in the tables.")
    for name, sample in work.samples.items():
        cleaning = of_one_sample(run, sample).cleaning
        if sample.all_online:
            flow = _counting_people(_with_each_ending(cleaning))
        else:
            flow = from_first_approach(cleaning.flow, work.sample.response)
        _table(draft, _of_its_own_tasks(sample, flow), name)


def _diagram(draft: Draft, flow: pd.DataFrame, caption: str) -> None:
    draft.figure(flow_diagram(flow, is_simulated=False), caption)  # the draft marks simulated figures itself


def _table(draft: Draft, flow: pd.DataFrame, name: str) -> None:
    title = titled("Participant flow", name)
    draft.table(Table([flow_table(flow)], title, layout=Layout.LABELLED, unrounded=flow))


def _of_its_own_tasks(sample: Fieldwork, flow: pd.DataFrame) -> pd.DataFrame:
    """Without the steps and the counts of a task that nobody in the sample did."""
    for table in RESPONSES:
        if table.name in STANDING_ALONE and sample.everything.table(table.name).empty:
            its_steps = [rule.name for rule in table.cleaning.always]
            its_steps += [rule.name for rule in table.cleaning.optional]
            flow = flow[~flow["step"].isin(its_steps)].assign(**{f"{table.name}_left": np.nan})
    return flow


def _with_each_ending(cleaning: Cleaning) -> pd.DataFrame:
    """The flow, with a step for each way of not completing in place of the one for them all."""
    dataset = cleaning.raw
    steps = cleaning.flow.to_dict("records")
    place = [step["step"] for step in steps].index(NOT_COMPLETE)
    did_not_complete = cleaning.reasons["interviews"] == NOT_COMPLETE
    latest = steps[place - 1]
    endings = []
    for ending, (description, statuses) in ENDINGS.items():
        going = dataset.only(dataset.interviews["status"].isin(statuses) & did_not_complete)
        latest = {
            "step": ending,
            "description": description,
            "people_affected": len(going.interviews),
            "interviews_left": latest["interviews_left"] - len(going.interviews),
            "ctto_left": latest["ctto_left"] - len(going.main_tasks),
            "dce_left": latest["dce_left"] - len(going.main_choices),
        }
        endings.append(latest)
    return pd.DataFrame([*steps[:place], *endings, *steps[place + 1 :]], columns=list(latest))


def _counting_people(flow: pd.DataFrame) -> pd.DataFrame:
    """Online there are no interviews. Someone who loses their choices to a rule is no longer counted."""
    rules_on_choices = [rule.name for rule in DCE.cleaning.optional]
    lost_to_a_rule = flow["people_affected"].where(flow["step"].isin(rules_on_choices), 0)
    flow = flow.assign(people_left=flow["interviews_left"] - lost_to_a_rule.cumsum(), interviews_left=np.nan)
    flow.loc[flow["step"] == "started", "description"] = "People who began"
    nobody_trained = (flow["step"] == "training") & (flow["people_affected"] == 0)
    return flow[~nobody_trained]
