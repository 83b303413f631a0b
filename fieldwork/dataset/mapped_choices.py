"""Read choices through a map, whether a file has a row for each task or one for each alternative."""

from dataclasses import replace

import pandas as pd

from fieldwork.dataset.maps import Part, comparable
from groundwork.errors import quoted
from groundwork.tables.cells import YES_NO, Cells
from groundwork.tables.reader import Table

_SIDES = {True: "left", False: "right"}


def as_choices(cells: Cells, part: Part) -> Table:
    """The table with a row for each task, whose `choice` is left or right."""
    if "state" in part.columns:
        return _from_alternatives(cells, part)
    table = cells.table
    rows = table.rows.assign(choice=_is_left(cells, "choice", part).map(_SIDES))
    return replace(table, rows=rows, labels=table.labels | {"choice": {}})


def _is_left(cells: Cells, column: str, part: Part) -> pd.Series:
    left = part.settings.get("left_is", "left")
    right = part.settings.get("right_is", "right" if left == "left" else "")
    return _is_first_of_two(cells, column, left, right, setting="left_is")


def _is_first_of_two(cells: Cells, column: str, first: str, second: str, setting: str) -> pd.Series:
    """Read a column of two values, such as 1 and 0. The second is the commonest other, unless it is named."""
    values = cells.codes(column, required=True).str.lower()
    labels = cells.table.labels.get(column, {})  # the cells are read by these, and a map may give the codes
    first = comparable(labels.get(first, first))
    others = values[(values != first) & (values != "")].value_counts()
    if len(others) > 1 and not (values == first).any():
        heading = cells.table.headings[column]
        held = ", ".join(quoted(value) for value in others.index[:5])
        cells.problems.append(
            f"dce.{setting}: column {heading} holds {held}, but never {quoted(first)}. Set {setting}."
        )
    elif len(others):
        second = comparable(labels.get(second, second)) if second else others.index[0]
        is_neither = ~values.isin([first, second, ""])
        cells.complain(column, is_neither, f"is neither {quoted(first)} nor {quoted(second)}")
    return values == first


def _task_of_each_row(cells: Cells) -> pd.Series:
    """With no column for the position, a person's rows pair off in their order."""
    keys = pd.DataFrame({"interview": cells.codes("interview", required=True)})
    if cells.table.has("position"):
        keys["position"] = cells.codes("position", required=True)
    else:
        keys["position"] = keys.groupby("interview").cumcount() // 2
    return keys.groupby(["interview", "position"], sort=False).ngroup()


def _is_chosen(cells: Cells, part: Part, is_left: pd.Series) -> pd.Series:
    if "chosen" not in part.columns:  # both rows say which side was
        return _is_left(cells, "choice", part) == is_left
    if "chosen_is" in part.settings:
        return _is_first_of_two(cells, "chosen", part.settings["chosen_is"], "", setting="chosen_is")
    return cells.words("chosen", YES_NO, "boolean", required=True).fillna(value=False).astype(bool)


def _from_alternatives(cells: Cells, part: Part) -> Table:
    """The two rows of a task become one. With no column for the side, the first of them is on the left."""
    table = cells.table
    task = _task_of_each_row(cells)
    is_first_row = ~task.duplicated()
    is_left = _is_left(cells, "side", part) if table.has("side") else is_first_row
    is_chosen = _is_chosen(cells, part, is_left)

    counts = pd.DataFrame({"rows": 1, "chosen": is_chosen, "left": is_left}).groupby(task).transform("sum")
    is_sound = (counts["rows"] == 2) & (counts["chosen"] == 1) & (counts["left"] == 1)
    fault = "needs two rows, one for each side, with one chosen"
    if "chosen" not in part.columns:
        fault += ". The choice must name the same side in both; a column that marks the chosen row is mapped as chosen"
    of_the_task = "position" if table.has("position") else "state"
    cells.complain(of_the_task, ~is_sound & is_first_row, fault)

    left_rows = table.rows[is_sound & is_left]
    right_rows = table.rows[is_sound & ~is_left]
    right_state_of_task = right_rows["state"].set_axis(task[right_rows.index])
    rows = left_rows.assign(
        left=left_rows["state"],
        right=task[left_rows.index].map(right_state_of_task).astype(object),
        choice=is_chosen[left_rows.index].map(_SIDES).astype(object),
    )
    state = table.headings["state"]
    return replace(
        table,
        rows=rows,
        headings=table.headings | {"left": state, "right": f"{state} of the other row", "choice": "choice"},
        labels=table.labels
        | dict.fromkeys(["left", "right"], table.labels.get("state", {}))
        | {"choice": {}},
    )
