"""A study of the `youth-international` shape, drawn without the intake, with a known number of each kind of person."""

import numpy as np
import pandas as pd

from fieldwork.protocol.files import example
from tests.support.drawn import drawn_study

YOUTH = example("youth-international")
# The first people online are speeders, the next fail the checks, and the next are turned away.
SPEEDERS, CARELESS, SCREENED_OUT, QUOTA_FULL = 7, 5, 4, 3
BETTER, WORSE = "11122", "33322"


def two_samples(online, interviewed, seed=1):
    study = drawn_study(online + interviewed, seed, YOUTH)
    number = np.arange(online + interviewed)
    is_online = number < online
    turned_away = ["screened_out"] * SCREENED_OUT + ["quota_full"] * QUOTA_FULL
    status = ["complete"] * (SPEEDERS + CARELESS) + turned_away
    people = study.interviews.assign(
        arm=np.where(is_online, "online", "interviewed"),
        interview_mode=np.where(is_online, "online", "in_person"),
        interviewer=np.where(is_online, "", np.where(number % 2, "ivy", "ian")),
        status=status + ["complete"] * (len(number) - len(status)),
        age=np.where(is_online, 20.0, 60.0) + number % 10,
        sex=np.where(number % 3, "female", "male"),
    )
    chose = people["interview"][is_online & (people["status"] == "complete")]
    main = study.dce[study.dce["interview"].isin(chose)]
    asked = main.groupby("interview").head(4).assign(left=BETTER, right=WORSE, choice="left")
    asked["role"] = np.resize(["practice", "dominance", "dominance", "dominance"], len(asked))
    choices = pd.concat([asked, main]).sort_values("interview", key=pd.to_numeric, kind="stable")
    person = choices["interview"].astype(int)
    is_careless = person.between(SPEEDERS, SPEEDERS + CARELESS - 1)
    choices = choices.assign(
        position=choices.groupby("interview").cumcount(),
        seconds=np.where(person < SPEEDERS, 2.0, 12.0),
        choice=choices["choice"].mask(is_careless & (choices["role"] == "dominance"), "right"),
    )
    values = study.ctto[study.ctto["interview"].astype(int) >= online]
    return study.with_tables(
        {
            "interviews": people,
            "dce": choices.reset_index(drop=True),
            "ctto": values.assign(value=values["value"].clip(upper=1)),
        }
    )


def write_folder(study, folder):
    folder.mkdir()
    for name in ("interviews", "ctto", "dce"):
        if len(study.table(name)):
            study.table(name).to_csv(folder / f"{name}.csv", index=False)
    return folder
