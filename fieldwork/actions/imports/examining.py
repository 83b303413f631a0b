"""Work out what an import would change, or why it cannot be made. Nothing is written."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import pandas as pd

from fieldwork.actions.imports.catching_up import CatchUp, behind
from fieldwork.actions.imports.doubling import doubling_doubts, refuse_own_pseudonyms
from fieldwork.actions.imports.merging import Merge, compared
from fieldwork.dataset.excluded_reason import without_held_apart
from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.incoming import Incoming
from fieldwork.dataset.polarity import polarity_doubts
from fieldwork.models import Exclusion, Study, User
from fieldwork.models.interviews import UNSTARTED
from fieldwork.queries.loading import load_dataset
from groundwork.arrays import python_rows
from groundwork.database import snapshot
from groundwork.errors import InputError, quoted
from groundwork.phrases import counted, listed

CONFLICTS_LISTED = 20
IDS_LISTED = 5


class Held(NamedTuple):
    """An interview that the study has already. One with no slot was imported."""

    id: int
    status: str
    slot: int | None
    protocol_version: int | None


@dataclass(frozen=True)
class Changes:
    basis: object  # what they were worked out from
    new: Dataset
    merge: Merge
    catch_up: CatchUp
    withdrawn_stock: list[str]
    exclusions: dict[str, str]
    makes_simulated: bool
    passed_over: list[str]
    doubts: list[str]

    @property
    def decisions(self) -> list[str]:
        """What only a manager may do, in words."""
        parts = [
            (self.exclusions, "excludes {}"),
            (self.catch_up.codes, "adds to {} conducted here"),
            (self.withdrawn_stock, "marks {} drawn here as withdrawn"),
        ]
        return [words.format(counted(len(codes), "interview")) for codes, words in parts if codes]

    @property
    def notes(self) -> list[str]:
        notes = [f"This import {listed(self.decisions)}."] if self.decisions else []
        if self.makes_simulated:
            notes.append("The data is simulated, so the whole study is labelled as simulated.")
        if self.passed_over:
            named = ", ".join(self.passed_over[:IDS_LISTED])
            if len(self.passed_over) > IDS_LISTED:
                named += ", …"
            notes.append(
                f"The study keeps its own record of {counted(len(self.passed_over), 'interview')} conducted here, "
                f"where the file differs: {named}."
            )
        return notes


def held_by(study: Study) -> dict[str, Held]:
    return {code: Held(*rest) for code, *rest in study.interviews.values_list("code", *Held._fields)}


def basis_of(study: Study, held: dict[str, Held], dataset: Dataset) -> object:
    """If this is the same when the import is stored, the changes still apply. Devices may have sent events."""
    named = (held[code] for code in dataset.interviews["interview"].tolist() if code in held)
    return (
        [(one.id, one.slot, one.status == "withdrawn") for one in named],
        list(study.imports.values_list("id", "undone_at")),
        dict(study.erased),
    )


def examine(study: Study, incoming: Incoming, by: User | None) -> Changes:
    dataset = incoming.dataset
    with snapshot():
        held = held_by(study)
        codes = dataset.interviews["interview"]
        known = codes.isin(list(held))
        new = dataset.only(~known)
        refuse_own_pseudonyms(study, held, new)
        withdrawn, withdrawn_stock = _withdrawn(dataset, held)
        merge, catch_up, passed_over = _known(study, incoming, known & ~withdrawn, held)
        changes = Changes(
            basis=basis_of(study, held, dataset),
            new=new,
            merge=merge,
            catch_up=catch_up,
            withdrawn_stock=withdrawn_stock,
            exclusions=_exclusions(study, dataset.interviews[~withdrawn], held),
            makes_simulated=makes_simulated(study, dataset),
            passed_over=passed_over,
            doubts=polarity_doubts(dataset) + (doubling_doubts(study, new) if held else []),
        )
    if by and changes.decisions and not study.is_managed_by(by):
        way_out = ", or leave out the column excluded_reason" if changes.exclusions else ""
        raise InputError(
            f"This file {listed(changes.decisions)}, which only a manager may do. Ask one to import it{way_out}."
        )
    return changes


def makes_simulated(study: Study, dataset: Dataset) -> bool:
    if not dataset.is_simulated or study.simulated:
        return False
    if study.interviews.exists():
        raise InputError(f"This data is simulated, and '{study.slug}' is a real study. Use another study.")
    return True


def _withdrawn(dataset: Dataset, held: dict[str, Held]) -> tuple[pd.Series, list[str]]:
    """Who has withdrawn, here or by the file's word, and which of them are stock. A file erases nobody's answers."""
    codes = dataset.interviews["interview"]
    in_file = dataset.interviews["status"] == "withdrawn"
    here = codes.isin([code for code, one in held.items() if one.status == "withdrawn"])
    news = [code for code in codes[in_file & ~here] if code in held]
    started = [code for code in news if held[code].status not in UNSTARTED]
    if started:
        raise InputError(
            *(f"Interview {quoted(code)} has withdrawn: erase it on its page first." for code in started)
        )
    return here | in_file, news


def _known(
    study: Study, incoming: Incoming, known: pd.Series, held: dict[str, Held]
) -> tuple[Merge, CatchUp, list[str]]:
    if not known.any():
        return Merge(), CatchUp(), []
    again = incoming.dataset.only(known)
    if study.weighting:  # which is in place of any in a file, and in exports made since
        again = replace(again, interviews=again.interviews.assign(weight=float("nan")))
    imported = {code for code, one in held.items() if one.slot is None}
    conducted = again.only(~again.interviews["interview"].isin(imported))
    catch_up = behind(study, incoming, conducted)
    merge = compared(load_dataset(study), again, imported)
    # An export of this study from another day may differ, but not from the very events that it came from.
    versions = python_rows(conducted.interviews[["interview", "protocol_version"]])
    exported = {code for code, version in versions if version == held[code].protocol_version}
    explained = (exported | set(catch_up.logs)) - catch_up.same_log
    conflicts = [(code, what) for code, what in merge.conflicts if code not in explained]
    if conflicts:
        lines = [
            f"Interview {quoted(code)} is already in the study, with {what}."
            for code, what in conflicts[:CONFLICTS_LISTED]
        ]
        if len(conflicts) > CONFLICTS_LISTED:
            lines.append(f"… and {len(conflicts) - CONFLICTS_LISTED:,} more.")
        raise InputError(
            *lines,
            "Nothing was imported. Use new ids or a new study, or have a manager undo the earlier import.",
        )
    return merge, catch_up, sorted({code for code, _ in merge.conflicts}.difference(catch_up.codes))


def _exclusions(study: Study, people: pd.DataFrame, held: dict[str, Held]) -> dict[str, str]:
    """An interview that has been excluded here before stays as its managers left it."""
    earlier = Exclusion.objects.filter(interview__study=study, imported_in__undone_at=None)
    decided = set(earlier.values_list("interview__code", flat=True))
    reasons = {}
    excluded = people[people["excluded_reason"] != ""]
    for code, reason in python_rows(excluded[["interview", "excluded_reason"]]):
        if code in held and held[code].slot is not None:
            # Whether an interview drawn here is held apart follows from its protocol, and from no file.
            reason = without_held_apart(reason)
        if reason and code not in decided:
            reasons[code] = reason
    return reasons
