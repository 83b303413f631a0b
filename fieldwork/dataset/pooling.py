"""Whether answers that are taken together come from arms that were asked different things."""

from collections.abc import Collection

from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.arms import what_differs
from groundwork.messages import Message, warning
from groundwork.phrases import listed


def pooling_warning(dataset: Dataset, tables: Collection[str] = ("ctto", "dce")) -> Message | None:
    """`tables` are those whose answers are used."""
    protocol = dataset.protocol
    if len(protocol.arms) < 2:
        return None
    people = dataset.interviews
    arms_by_table: dict[str, Collection[str]] = {}
    for name in tables:
        answers = dataset.main_tasks if name == "ctto" else dataset.table(name)
        answered = set(people["arm"][people["interview"].isin(answers["interview"])])
        arms_by_table[name] = [arm for arm in protocol.arm_names if arm in answered]
    differences = what_differs(protocol, arms_by_table)
    if not differences:
        return None
    pooled = [arm for arm in protocol.arm_names if any(arm in arms for arms in arms_by_table.values())]
    return warning(
        "arms_pooled",
        "this pools the arms {arms}, which differ in {differences}.",
        arms=listed(pooled),
        differences=listed(differences),
    )
