"""Who died and when. A file can say so in the answers, in a column that marks the dead, or with a time of death."""

import numpy as np
import pandas as pd

from analysis.own_files.input_file import InputFile
from analysis.own_files.times import Clock, of_each_person, unit_in
from groundwork.messages import Pointer, note, warning
from groundwork.phrases import counted_people
from groundwork.tables.cells import YES_NO, Cells
from groundwork.tables.dates import is_a_date

_MARKS = YES_NO | {"y": True, "n": False, "dead": True, "died": True, "deceased": True, "alive": False}
_NEEDS_A_TIME = "is missing, and a death needs its time"


def with_deaths(
    file: InputFile, rows: pd.DataFrame, time: str, clock: Clock, origin: pd.Series
) -> pd.DataFrame:
    """`rows` has `person`, `time`, `value`, and `dead` where the answer says so. `time` is the key of that column.

    It gains `died`, the person's time of death, and `died_at_a_visit`, where that is the time of a row.
    """
    person = rows["person"]
    has_answer = rows["value"].notna() & (rows["value"] != 0)  # the dead are often given 0
    marking = next(iter(file.candidates("dead")), "")
    death_time = file.find("death_time")
    marks = Cells(file.table).words(marking, _MARKS, "boolean")  # unknown where the row has none
    is_marked = marks.fillna(value=False).astype(bool)

    is_dead = rows["dead"]
    if marking and ("dead" in file.named or marks.notna().any()):
        # Marks on rows with answers say that the person died at some time, and not that they were dead by then.
        marks_say_when = not (is_marked & has_answer).any()
        if marks_say_when:
            is_dead = is_dead | is_marked
        if marks_say_when or death_time:
            # So it counts as used, and a bad cell is refused.
            file.words(file.need("dead"), _MARKS, "boolean")
        else:
            _warn_of_marks_not_used(file, marking)

    first_dead_visit = rows["time"].where(is_dead).groupby(person).transform("min")
    if death_time:
        stated = _times_of_death(file, death_time, clock, person, origin)
        # Survival data gives everyone a time, which for the living is the end of their follow-up.
        is_alive = _in_any_row(marks.notna(), person) & ~_in_any_row(is_marked | is_dead, person)
        _warn_of_the_living(file, person[is_alive & stated.notna()].nunique())
        died = np.fmin(first_dead_visit, stated.mask(is_alive))
        file.complain(death_time, died < 0, "is before the baseline")
        file.complain(death_time, (is_marked | is_dead) & died.isna() & origin.notna(), _NEEDS_A_TIME)
    else:
        died = first_dead_visit
        file.complain(time, is_dead & died.isna() & origin.notna(), _NEEDS_A_TIME)

    is_dead = is_dead | (rows["time"] >= died)
    file.complain(time, is_dead & has_answer, "has an answer, but this person is dead by then")
    return rows.assign(dead=is_dead, died=died, died_at_a_visit=died == first_dead_visit)


def _in_any_row(holds: pd.Series, person: pd.Series) -> pd.Series:
    return holds.groupby(person).transform("any")


def _warn_of_marks_not_used(file: InputFile, key: str) -> None:
    file.say(
        warning(
            "marks_of_death_not_used",
            "{heading} also marks rows that have answers, so it does not say when people died, and was not used. "
            "Name a column with the time of death {how}.",
            heading=file.table.headings[key],
            how=Pointer("columns", "death_time=HEADING"),
        )
    )


def _warn_of_the_living(file: InputFile, count: int) -> None:
    if count:
        file.say(
            warning(
                "taken_as_alive",
                "{people} with a time of death but not marked dead were taken as alive. "
                "If they did die, leave out the column that marks them {how}.",
                people=counted_people(count),
                how=Pointer("columns", "dead="),
            )
        )


def _times_of_death(
    file: InputFile, key: str, clock: Clock, person: pd.Series, origin: pd.Series
) -> pd.Series:
    """In years since the baseline. A heading such as death_days has a unit of its own."""
    heading = file.table.headings[key]
    has_dates = any(is_a_date(cell) for cell in file.table.rows[key].str.strip().unique())
    unit = "" if has_dates else unit_in(heading)
    if unit and unit != clock.unit:
        file.say(
            note("unit_of_death", "Read {heading} in {unit} since the baseline.", heading=heading, unit=unit)
        )
        return of_each_person(file, key, person, Clock(unit).read(file, key)).round(10)
    return (of_each_person(file, key, person, clock.read(file, key)) - origin).round(10)
