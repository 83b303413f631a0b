"""Take out what could point to a person: free text, exact times, codes and names."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.pseudonyms import INTERVIEWER, PERSON, pseudonyms
from fieldwork.dataset.schema import HELD_APART, RESPONSES
from fieldwork.protocol.events import IGNORED_BECAUSE
from fieldwork.protocol.questions import accepts, all_questions

OLDEST_AGE = 90


class Deidentifier:
    def __init__(self, dataset: Dataset, secret: str, unstarted: Iterable[str] = ()) -> None:
        people = dataset.interviews
        self.ids = pseudonyms([*people["interview"], *unstarted], PERSON, secret)
        self._interviewers = pseudonyms(people["interviewer"], INTERVIEWER, secret)
        # An imported column could hold anything, so only the protocol's closed questions stay.
        self._closed = {name: q for name, q in all_questions(dataset.protocol).items() if q.kind != "text"}

    def _renamed(self, frame: pd.DataFrame) -> pd.DataFrame:
        return frame.assign(interview=frame["interview"].map(self.ids).astype("str")).sort_values(
            "interview", kind="stable"
        )

    def dataset(self, dataset: Dataset) -> Dataset:
        people = dataset.interviews
        reasons = people["excluded_reason"].mask(people["excluded_reason"] != "", "excluded")
        kept = {name: self._closed[name] for name in dataset.question_columns if name in self._closed}
        people = people.drop(columns=[name for name in dataset.question_columns if name not in kept]).assign(
            **{
                name: people[name].where([accepts(q, answer) for answer in people[name]], "")
                for name, q in kept.items()
            },
            interviewer=people["interviewer"].map(self._interviewers).astype("str"),
            respondent="",
            abandon_reason="",
            excluded_reason=reasons.mask(dataset.is_held_apart, f"{HELD_APART}another method"),
            age=people["age"].clip(upper=OLDEST_AGE),
            **self._blanked(people, "started_utc", "utc_offset_minutes"),
        )
        responses = {schema.name: self._renamed(getattr(dataset, schema.name)) for schema in RESPONSES}
        return replace(dataset, interviews=self._renamed(people), **responses)

    def events(self, events: pd.DataFrame) -> pd.DataFrame:
        closed = {(name, option) for name, question in self._closed.items() for option in question.options}
        closed |= {(side, answer) for side in ("left", "right") for answer in ("yes", "no")}
        given = zip(events["control"].tolist(), events["value"].tolist(), strict=True)
        is_closed = events["kind"].isin(["rank", "flag", "sleep"]) | np.array(
            [pair in closed for pair in given], dtype=bool
        )
        is_closed |= events["value"].isin(list(IGNORED_BECAUSE))
        blanked = self._blanked(events, "clock_utc", "utc_offset_minutes")
        return self._renamed(events.assign(value=events["value"].where(is_closed, ""), **blanked))

    def set_aside(self, events: pd.DataFrame) -> pd.DataFrame:
        """A reason can quote what was typed."""
        return self.events(events.assign(reason=""))

    @staticmethod
    def _blanked(frame: pd.DataFrame, *names: str) -> dict[str, pd.Series]:
        return {name: pd.Series(None, index=frame.index, dtype=frame[name].dtype) for name in names}
