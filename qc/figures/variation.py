"""Interviewers whose times vary far more than their colleagues' do (thesis, ch. 5). A warning, and no alert."""

import numpy as np
import pandas as pd

TIMES = {
    "example_seconds": "the examples",
    "ctto_seconds": "the main tasks",
    "choice_seconds": "a choice",
    "seconds": "the interview",
}
# These three are our own judgements. No benchmark measures how often they warn of an honest interviewer.
FEWEST_INTERVIEWS = 10  # for a person's SD
FEWEST_INTERVIEWERS = 3  # with an SD, for the team's median
TIMES_THE_USUAL_SD = 1.75


def high_variation(interviews: pd.DataFrame) -> dict[str, list[str]]:
    """By interviewer, which of the `TIMES` vary. The SD is of logarithms, so a slow pace alone does not count."""
    logs = np.log(interviews[list(TIMES)] + 1)  # a time may be 0
    by_interviewer = logs.groupby(interviews["interviewer"])
    sd = by_interviewer.std().where(by_interviewer.count() >= FEWEST_INTERVIEWS)
    is_high = (sd > TIMES_THE_USUAL_SD * sd.median()) & (sd.count() >= FEWEST_INTERVIEWERS)
    varying = {}
    for name, is_high_in in is_high.to_dict("index").items():
        varying[name] = [time for time in TIMES if is_high_in[time]]
    return varying
