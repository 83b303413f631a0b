"""Interviewers whose times vary far more than their colleagues' do (thesis, ch. 5). A warning, and no alert."""

import numpy as np
import pandas as pd

TIMES = {
    "example_seconds": "the examples",
    "ctto_seconds": "the main tasks",
    "choice_seconds": "a choice",
    "seconds": "the interview",
}
FEWEST_INTERVIEWS, FEWEST_INTERVIEWERS, TIMES_THE_USUAL_SD = 10, 3, 1.75


def high_variation(interviews: pd.DataFrame) -> dict[str, list[str]]:
    """By interviewer, which of the `TIMES` vary. The SD is of logarithms, so a slow pace alone does not count."""
    logs = np.log(interviews[list(TIMES)] + 1).groupby(interviews["interviewer"])
    sd = logs.std().where(logs.count() >= FEWEST_INTERVIEWS)
    is_high = (sd > TIMES_THE_USUAL_SD * sd.median()) & (sd.count() >= FEWEST_INTERVIEWERS)
    return {name: [time for time in TIMES if own[time]] for name, own in is_high.to_dict("index").items()}
