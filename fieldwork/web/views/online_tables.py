"""The figures of the Online tab, in words."""

from fieldwork.protocol.texts import Content, default_wording
from fieldwork.queries.funnel import Funnel, Row
from groundwork.documents.printed import (
    Column,
    Printed,
    duration_column,
    number_column,
    percent_column,
    printed,
    text_column,
)
from groundwork.phrases import words

STAGES = {
    "opened": "Opened the link",
    "started": "Pressed Start",
    "consented": "Consented",
    "let_in": "Let in after screening",
    "finished": "Finished",
    "complete": "Complete, and counted",
}
LOST_BECAUSE = {
    "unstarted": "did not start",
    "refused": "refused",
    "screened_out": "screened out",
    "quota_full": "met a full quota",
    "failed": "failed a check",
    "excluded": "excluded",
    "left": "left",
    "abandoned": "ended early",
    "withdrawn": "withdrew later",
    "in_progress": "still answering",
}
SCREENS = {
    "welcome": "Consent",
    "background": "Age and sex",
    "own_vas": "Own health, from 0 to 100",
    "illness": "Serious illness",
    "dce_intro": "Instruction",
    "dce_0": "Practice choice",
    "dce_debrief": "About the choices",
}


def stages(funnel: Funnel) -> list[Row]:
    rows = funnel.stages()
    for row in rows:
        row["label"] = STAGES[row["stage"]]
        lost = [f"{row['lost'][why]:,} {text}" for why, text in LOST_BECAUSE.items() if why in row["lost"]]
        row["why"] = ", ".join(lost)
    return rows


def _screen(task: str, content: Content) -> str:
    if task in SCREENS:
        return SCREENS[task]
    if task.startswith("dce_"):
        return f"Choice {task.removeprefix('dce_')}"
    if task.startswith("own_"):
        dimension = task.removeprefix("own_")
        return f"Own health: {default_wording(content).get(f'dimensions.{dimension}.name', dimension)}"
    return words(task.removeprefix("question_"))


def drop_out(funnel: Funnel, content: Content) -> Printed | None:
    rows = funnel.drop_out()
    columns = [
        Column("Screen", lambda row: _screen(row["task"], content), is_text=True),
        number_column("Reached it", "reached"),
        number_column("Left there", "left"),
        percent_column("Share", "share", 1),
    ]
    if len({row["arm"] for row in rows}) > 1:
        columns.insert(0, text_column("Arm", "arm"))
    return printed([row | {"share": row["left"] / row["reached"]} for row in rows], columns)


def devices(funnel: Funnel) -> Printed | None:
    columns = [
        Column("Device", lambda row: words(row["device"] or "unknown"), is_text=True),
        number_column("Started", "started"),
        percent_column("Left", "left"),
        number_column("Finished", "finished"),
        number_column("Of those, failed", "failed"),
        duration_column("A quarter took under", "quick"),
        duration_column("Median time", "median"),
        duration_column("A quarter took over", "slow"),
    ]
    return printed(funnel.devices(), columns, funnel.on_all_devices())
