"""What the methods that take a row for each person have in common."""

import pandas as pd

from analysis.own_files.input_file import InputFile
from groundwork.messages import note
from groundwork.phrases import counted
from groundwork.tables.cells import Cells


def note_repeats(file: InputFile, groups: pd.Series | str = "") -> None:
    """If the file says who each row is, tell the user of anyone who is in a group twice."""
    keys = file.candidates("person")
    if not keys:
        return
    people = Cells(file.table).text(keys[0])
    file.used.add(keys[0])
    is_repeated = pd.DataFrame({"person": people, "group": groups}).duplicated()
    repeats = int((is_repeated & (people != "")).sum())
    if repeats:
        file.say(
            note(
                "people_repeat",
                "Each row is taken as one person, but {rows} repeat a person.",
                rows=counted(repeats, "row"),
            )
        )
