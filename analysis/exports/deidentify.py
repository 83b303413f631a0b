"""Take out what could point to a person: free text, exact times, codes and names."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from fieldwork.dataset.excluded_reason import held_apart_because
from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.pseudonyms import INTERVIEWER, PERSON, pseudonyms
from fieldwork.dataset.schema import INTERVIEWS, RESPONSES
from fieldwork.protocol.events import IGNORED_BECAUSE
from fieldwork.protocol.kinds import KINDS
from fieldwork.protocol.question_columns import answer_columns
from fieldwork.protocol.questions import accepts
from fieldwork.protocol.releases import OPENINGS, RELEASE

OLDEST_AGE = 90  # so few are older that their age could point to them


class Deidentifier:
    def __init__(self, dataset: Dataset, secret: str, unstarted: Iterable[str] = ()) -> None:
        people = dataset.interviews
        self.ids = pseudonyms([*people["interview"], *unstarted], PERSON, secret)
        self._interviewers = pseudonyms(people["interviewer"], INTERVIEWER, secret)
        # An imported column could hold anything, so only the protocol's closed questions stay.
        self._closed_questions = {
            name: question
            for name, (question, _) in answer_columns(dataset.protocol).items()
            if question.kind != "text"
        }

    def dataset(self, dataset: Dataset) -> Dataset:
        tables = {INTERVIEWS.name: self._interviews(dataset)}
        for table in RESPONSES:
            tables[table.name] = _emptied(dataset.table(table.name), *table.identifying)
        return dataset.with_tables({name: self._renamed(frame) for name, frame in tables.items()})

    def _interviews(self, dataset: Dataset) -> pd.DataFrame:
        people = _emptied(
            dataset.interviews, "respondent", "abandon_reason", "started_utc", "utc_offset_minutes"
        )
        for name in dataset.question_columns:
            if name in self._closed_questions:
                fits = [accepts(self._closed_questions[name], answer) for answer in people[name]]
                people[name] = people[name].where(fits, "")
            else:
                del people[name]
        reasons = people["excluded_reason"].mask(people["excluded_reason"] != "", "excluded")
        return people.assign(
            interviewer=people["interviewer"].map(self._interviewers).astype("str"),
            excluded_reason=reasons.mask(dataset.is_held_apart, held_apart_because("another method")),
            age=people["age"].clip(upper=OLDEST_AGE),
        )

    def events(self, events: pd.DataFrame) -> pd.DataFrame:
        events = _emptied(events, "clock_utc", "utc_offset_minutes")
        return self._renamed(events.assign(value=events["value"].where(self._has_closed_value(events), "")))

    def _has_closed_value(self, events: pd.DataFrame) -> pd.Series:
        """Whether it is one of a fixed set, and so nothing that a person typed."""
        closed_events = ["sleep"]
        options = [(name, question.options) for name, question in self._closed_questions.items()]
        for kind in KINDS.values():
            closed_events += kind.closed_events
            options += kind.closed_answers.items()
        closed_answers = {(control, value) for control, values in options for value in values}
        for name, question in self._closed_questions.items():
            if question.kind == "several":
                ticked = events["value"][events["control"] == name].unique()
                closed_answers |= {(name, value) for value in ticked if accepts(question, value)}
        given = zip(events["control"].tolist(), events["value"].tolist(), strict=True)
        is_closed_answer = np.array([answer in closed_answers for answer in given], dtype=bool)
        names_a_release = events["kind"].isin(OPENINGS) & events["value"].str.fullmatch(RELEASE.pattern)
        return (
            events["kind"].isin(closed_events)
            | names_a_release
            | is_closed_answer
            | events["value"].isin(list(IGNORED_BECAUSE))
        )

    def set_aside(self, events: pd.DataFrame) -> pd.DataFrame:
        """A reason can quote what was typed."""
        return self.events(events.assign(reason=""))

    def _renamed(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Sorted by the new ids, since the order of the rows would tell who was interviewed when."""
        renamed = frame.assign(interview=frame["interview"].map(self.ids).astype("str"))
        return renamed.sort_values("interview", kind="stable")


def _emptied(frame: pd.DataFrame, *names: str) -> pd.DataFrame:
    emptied = frame.copy()
    for name in names:
        blank = "" if frame[name].dtype == "str" else None
        emptied[name] = pd.Series(blank, index=frame.index, dtype=frame[name].dtype)
    return emptied
