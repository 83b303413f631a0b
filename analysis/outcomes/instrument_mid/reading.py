"""Read a cohort's baseline states, over which the instrument-defined MID is then summarised."""

from analysis.outcomes.instrument_mid.calculation import instrument_mid
from analysis.outcomes.outcome import Outcome
from analysis.own_files.input_file import InputFile
from analysis.own_files.layout import Layout
from analysis.own_files.states import state_places, state_roles
from analysis.value_sets.value_set import ValueSet
from groundwork.messages import Option, ignored
from groundwork.tables.reader import Table


def mid_over(cohort: Table | None, layout: Layout, value_set: ValueSet, direction: str) -> Outcome:
    """With no cohort, it is over all states."""
    baselines = None
    account = []
    if cohort:
        file = InputFile(cohort, layout, state_roles(value_set.instrument))
        baselines = state_places(file, value_set.instrument)
        account = file.account()
    elif any(vars(layout).values()):
        account = [
            ignored("no_cohort", "how the file is written, as there is no {cohort}.", cohort=Option("cohort"))
        ]
    outcome = instrument_mid(value_set, direction, baselines)
    return Outcome(outcome.tables, account + outcome.notes)
