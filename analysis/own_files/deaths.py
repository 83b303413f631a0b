"""Who died and when: from the answers, a column for each visit, or a time of death."""

import numpy as np
import pandas as pd

from analysis.own_files.input_file import InputFile
from analysis.own_files.times import Clock, of_each_person, unit_in
from groundwork.phrases import counted
from groundwork.tables.cells import YES_NO, Cells
from groundwork.tables.dates import is_a_date

_DEAD = YES_NO | {"y": True, "n": False, "dead": True, "died": True, "deceased": True, "alive": False}


def with_deaths(
    file: InputFile, rows: pd.DataFrame, time: str, clock: Clock, origin: pd.Series
) -> pd.DataFrame:
    """`rows` has `person`, `time`, `value`, and `dead` where the answer says so.

    It gains `died`, the person's time of death, and `died_at_a_visit`, where that is the time of a row.
    """
    person, answered, is_dead = rows["person"], rows["value"].notna() & (rows["value"] != 0), rows["dead"]
    flag, when = next(iter(file.candidates("dead")), None), file.find("death_time")
    marked = Cells(file.table).words(flag or "", _DEAD, "boolean")
    is_marked = marked.fillna(value=False).astype(bool)
    is_by_visit = not (is_marked & answered).any()
    if flag and ("dead" in file.named or marked.notna().any()):
        if is_by_visit or when:
            file.words(file.need("dead"), _DEAD, "boolean")
            is_dead = is_dead | (is_marked & is_by_visit)
        else:
            file.say(
                f"Warning: {file.table.headings[flag]} also marks rows that have answers, so it does not say when "
                "people died, and was not used. Name a column with the time of death (--columns death_time=HEADING)."
            )
    died = at_a_visit = rows["time"].where(is_dead).groupby(person).transform("min")
    if when:
        stated = _times_of_death(file, when, clock, person, origin)
        is_alive = marked.notna().groupby(person).transform("any") & ~(is_marked | is_dead).groupby(
            person
        ).transform("any")
        if censored := person[is_alive & stated.notna()].nunique():
            file.say(
                f"Warning: {counted(censored, 'person', 'people')} with a time of death but not marked dead were "
                "taken as alive. If they did die, leave out the column that marks them (--columns dead=)."
            )
        died = np.fmin(died, stated.mask(is_alive))
        file.complain(when, died < 0, "is before the baseline")
        file.complain(
            when,
            (is_marked | is_dead) & died.isna() & origin.notna(),
            "is missing, and a death needs its time",
        )
    else:
        file.complain(time, is_dead & died.isna() & origin.notna(), "is missing, and a death needs its time")
    is_dead = is_dead | (rows["time"] >= died)
    file.complain(time, is_dead & answered, "has an answer, but this person is dead by then")
    return rows.assign(dead=is_dead, died=died, died_at_a_visit=died == at_a_visit)


def _times_of_death(
    file: InputFile, key: str, clock: Clock, person: pd.Series, origin: pd.Series
) -> pd.Series:
    heading = file.table.headings[key]
    unit = "" if any(map(is_a_date, file.table.rows[key].str.strip().unique())) else unit_in(heading)
    if unit and unit != clock.unit:
        file.say(f"Read {heading} in {unit} since the baseline.")
        return of_each_person(file, key, person, Clock(unit).read(file, key)).round(10)
    return (of_each_person(file, key, person, clock.read(file, key)) - origin).round(10)
