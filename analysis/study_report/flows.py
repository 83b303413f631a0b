"""The study report's participant flow, with a table for each sample."""

import numpy as np
import pandas as pd

from analysis.exports.flow import flow_diagram, flow_table, from_first_approach
from analysis.modelling.runs import Run
from analysis.study_report import online
from analysis.study_report.draft import Draft
from analysis.study_report.loading import Fieldwork
from analysis.study_report.samples import of_one_sample, titled
from fieldwork.dataset.schema import DCE, RESPONSES, STANDING_ALONE
from groundwork.documents.model import Layout, Table


def participant_flow(draft: Draft, work: Fieldwork, run: Run) -> None:
    caption = "From the first step to the answers that were kept."
    # A sample list counts the people whom interviewers approached, and nobody who answered online.
    whole = run.flow if work.any_online else from_first_approach(run.flow, work.sample.response)
    if len(work.samples) > 1:
        caption += " The two samples are together here, and apart in the tables."
    draft.figure(flow_diagram(whole, is_simulated=False), caption)  # the draft marks simulated figures itself
    if not work.any_online:
        _table(draft, whole, name="")
        return
    for name, sample in work.samples.items():
        flow = _of_its_own_tasks(sample, of_one_sample(run, sample).flow)
        if sample.all_online:
            draft.say(online.endings(sample.everything))
            _table(draft, _counting_people(flow), name)
        else:
            _table(draft, from_first_approach(flow, work.sample.response), name)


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


def _counting_people(flow: pd.DataFrame) -> pd.DataFrame:
    """Online there are no interviews. Someone who loses their choices to a rule is no longer counted."""
    rules_on_choices = [rule.name for rule in DCE.cleaning.optional]
    lost_to_a_rule = flow["people_affected"].where(flow["step"].isin(rules_on_choices), 0)
    flow = flow.assign(people_left=flow["interviews_left"] - lost_to_a_rule.cumsum(), interviews_left=np.nan)
    flow.loc[flow["step"] == "started", "description"] = "People who began"
    nobody_trained = (flow["step"] == "training") & (flow["people_affected"] == 0)
    return flow[~nobody_trained]
