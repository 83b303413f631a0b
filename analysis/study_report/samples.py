"""For a study report that describes an online sample and an interviewed one apart."""

from dataclasses import replace

from analysis.cleaning import clean
from analysis.modelling.runs import Run
from analysis.study_report.loading import Fieldwork


def titled(title: str, sample_name: str) -> str:
    return f"{title}: {sample_name}" if sample_name else title


def of_one_sample(run: Run, sample: Fieldwork) -> Run:
    """With the cleaning of that sample alone. Each rule judges one person at a time, so it removes the same people."""
    if sample.everything is run.cleaning.raw:
        return run
    return replace(run, cleaning=clean(sample.everything, run.rules))
