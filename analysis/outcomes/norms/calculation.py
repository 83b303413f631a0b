"""Population norms: the mean value by age band and sex."""

from itertools import pairwise

import numpy as np
import pandas as pd

from analysis.outcomes.outcome import Outcome, missing_note

AGE_CUTS = (18, 25, 35, 45, 55, 65, 75)
BANDS = [
    f"Under {AGE_CUTS[0]}",
    *(f"{low} to {high - 1}" for low, high in pairwise(AGE_CUTS)),
    f"{AGE_CUTS[-1]} and over",
]


def _summary(people: pd.DataFrame) -> dict[str, float]:
    values = people["value"].to_numpy()
    weights = people["weight"].to_numpy()
    count = len(people)
    mean = float(np.average(values, weights=weights))
    correction = count / (count - 1) if count > 1 else np.nan
    sd = np.sqrt(np.average((values - mean) ** 2, weights=weights) * correction)
    se = np.sqrt(((weights * (values - mean)) ** 2).sum() * correction) / weights.sum()
    return {"people": count, "mean": mean, "sd": sd, "se": se}


def norms(values: pd.Series, age: pd.Series, sex: pd.Series, weights: pd.Series | None = None) -> Outcome:
    """The weighted mean value, its SD and its standard error, by sex and age band.

    Each series has a row for each person. Someone whose age or sex is unknown counts only under All.
    """
    band = pd.cut(age, [-np.inf, *AGE_CUTS, np.inf], right=False, labels=BANDS)
    people = pd.DataFrame(
        {"value": values, "age": band, "sex": sex.str.lower(), "weight": 1.0 if weights is None else weights}
    )
    people = people[people["value"].notna() & (people["weight"] > 0)]
    rows = []
    for which_sex in ["All", *sorted(set(people["sex"]) - {""})]:
        of_sex = people if which_sex == "All" else people[people["sex"] == which_sex]
        for which_band in ["All", *BANDS]:
            group = of_sex if which_band == "All" else of_sex[of_sex["age"] == which_band]
            if len(group):
                rows.append({"sex": which_sex, "age": which_band} | _summary(group))
    return Outcome(
        {"norms": pd.DataFrame(rows, columns=["sex", "age", "people", "mean", "sd", "se"])},
        missing_note(values),
    )
