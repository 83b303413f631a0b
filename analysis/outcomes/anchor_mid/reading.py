"""Read a cohort's visits and anchors, for the anchor-based MID."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.outcomes.anchor_mid.calculation import anchor_mid
from analysis.outcomes.anchor_mid.changes import GivenAnchor, baselines
from analysis.outcomes.anchor_mid.paretian import paretian_between_visits
from analysis.outcomes.outcome import Outcome
from analysis.outcomes.shared.prepared import Prepared, require_draws, require_values
from analysis.own_files.groups import covariates_of, groups_of
from analysis.own_files.input_file import InputFile
from analysis.own_files.numbers import measure
from analysis.own_files.states import has_states, state_places
from analysis.own_files.times import clock_of, refuse_repeats
from analysis.own_files.values import Values, values_of
from analysis.own_files.wide import lengthen
from analysis.value_sets.value_set import ValueSet
from fieldwork.protocol.instrument import Instrument
from groundwork.errors import InputError, quoted
from groundwork.messages import Option, Pointer, ignored, note
from groundwork.progress import Progress
from groundwork.tables.cells import as_number
from groundwork.tables.reader import column_key


@dataclass(frozen=True)
class _NamedAnchor:
    """As the user typed it: NAME, NAME:FROM:TO or NAME:FROM:TO:SAME."""

    name: str
    cuts: tuple[float, float] | None = None  # the least and the most that is a small change
    same: float | None = None  # the answer that means no change


def prepare_anchor_mid(
    file: InputFile,
    value_set: ValueSet | None,
    anchors: Sequence[str] = (),
    covariates: Sequence[str] = (),
    categories: Sequence[str] = (),
    by: str | None = None,
    reliability: float | None = None,
    lower_is_better: bool = False,
    correlation: str = "pearson",
    since: str = "baseline",
    bootstrap: int = 1000,
    seed: int = 1,
) -> Prepared:
    require_draws(Option("bootstrap"), bootstrap, seed)
    if reliability is not None and not 0 <= reliability <= 1:
        raise InputError("Reliability lies between 0 and 1.")
    named = _named_anchors(anchors)
    names = [anchor.name for anchor in named]
    instrument = value_set.instrument if value_set else Instrument()

    file.spoken_for |= {column_key(name) for name in [*names, *covariates, *categories, by or ""]}
    lengthen(file, "score", instrument, others=names)
    file.table.require(*names)
    time_key = file.need("time")
    clock = clock_of(file, time_key, only_orders=True)
    person = file.codes(file.need("person"), required=True)
    times = clock.read(file, time_key)
    values = values_of(file, value_set, "score")
    file.complain(time_key, times.isna(), "is missing, and a value is needed")
    refuse_repeats(file, time_key, person, times)

    sign = _sign_for_better(file, values, lower_is_better)
    visits = pd.DataFrame({"person": person, "time": times, "score": sign * values.numbers})
    given = _read_anchors(file, named, visits, since)
    covariate_rows = covariates_of(file, covariates, categories)
    subgroups = groups_of(file, file.take(by)) if by else None
    places = values.places
    if places is None and has_states(file, instrument):
        places = _places_if_sound(file, instrument)
    require_values(file, values.numbers)
    worst, best = sorted(sign * end for end in _bounds(file, values, value_set))

    def run(_: Progress) -> Outcome:
        outcome = anchor_mid(
            visits,
            given,
            bounds=(worst, best),
            correlation=correlation,
            covariates=covariate_rows,
            subgroups=subgroups,
            reliability=reliability,
            draws=bootstrap,
            seed=seed,
        )
        if places is not None:
            outcome.tables["paretian"] = paretian_between_visits(visits.assign(place=places), instrument)
        return outcome

    shown = {"person": person, "time": file.table.shown(time_key), "score": values.numbers}
    for anchor in given:
        shown.setdefault(anchor.name, anchor.answers)
    return Prepared(pd.DataFrame(shown), run)


def _named_anchors(typed: Sequence[str]) -> list[_NamedAnchor]:
    anchors = [_parsed(entry) for entry in typed]
    if not anchors:
        raise InputError("Name at least one anchor.")
    if len({column_key(anchor.name) for anchor in anchors}) < len(anchors):
        raise InputError("An anchor is named twice. To try other cut points, run it again.")
    return anchors


def _parsed(entry: str) -> _NamedAnchor:
    refusal = InputError(
        f"{quoted(entry)}: write an anchor as NAME, or NAME:FROM:TO for the size of a small change."
    )
    name, *figures = [part.strip() for part in entry.split(":")]
    try:
        numbers = [as_number(figure) for figure in figures]
    except ValueError:
        raise refusal from None
    match numbers:
        case []:
            return _NamedAnchor(name)
        case [least, most] if 0 < least <= most:
            return _NamedAnchor(name, (least, most))
        case [least, most, same] if 0 < least <= most:
            return _NamedAnchor(name, (least, most), same)
    raise refusal


def _sign_for_better(file: InputFile, values: Values, lower_is_better: bool) -> int:
    """What the scores are multiplied by, so that higher is better."""
    if not lower_is_better:
        return 1
    if values.places is None:
        return -1
    file.say(
        ignored(
            "direction_not_used", "that lower is better, as a value set gives better states higher values."
        )
    )
    return 1


def _read_anchors(
    file: InputFile, named: list[_NamedAnchor], visits: pd.DataFrame, since: str
) -> list[GivenAnchor]:
    is_baseline = pd.Series(baselines(visits["person"], visits["time"]), visits.index)
    earliest = visits.groupby("person")["time"].transform("min")
    if (is_baseline & (visits["time"] > earliest)).any():
        file.say(
            note("visits_before_baseline", "The baseline is the visit at time 0, although some are earlier.")
        )
    given = [_read_anchor(file, anchor, is_baseline, since) for anchor in named]
    if since != "baseline" and not any(anchor.rates_change_since for anchor in given):
        file.say(
            ignored("since_not_used", "since when change was rated, as no anchor is a rating of change.")
        )
    return given


def _read_anchor(file: InputFile, anchor: _NamedAnchor, is_baseline: pd.Series, since: str) -> GivenAnchor:
    """One that is blank at baseline, or that names the answer for no change, is a rating of change."""
    name = anchor.name
    answers = measure(file, file.take(name))
    same = anchor.same
    if same is None:
        if not _is_blank_at_baseline(answers, is_baseline):
            return GivenAnchor(name, answers, anchor.cuts)
        is_centred_on_zero = answers.min() < 0 < answers.max()
        if not anchor.cuts or not is_centred_on_zero:
            raise InputError(
                f"{name} is blank at baseline, so it is taken as a rating of change. Write it as {name}:FROM:TO:SAME, "
                f"where SAME is the answer for no change and a small change is FROM to TO away from it, "
                f"such as {name}:1:1:4."
            )
        same = 0
    file.say(
        note(
            "rating_of_change",
            "Read {name} as a rating of change since {start}, where {same:g} is no change.",
            name=name,
            start="baseline" if since == "baseline" else "the visit before",
            same=same,
        )
    )
    return GivenAnchor(name, answers - same, anchor.cuts, since)


def _is_blank_at_baseline(answers: pd.Series, is_baseline: pd.Series) -> bool:
    """Nearly so, since a few people may have been asked by mistake."""
    is_answered = answers.notna()
    return bool(is_answered[is_baseline].mean() < is_answered[~is_baseline].mean() / 4)


def _places_if_sound(file: InputFile, instrument: Instrument) -> np.ndarray | None:
    """States beside a score give only the Paretian table, so a fault in them stops nothing else."""
    problems_before = len(file.problems)
    places = state_places(file, instrument)
    faults = file.problems[problems_before:]
    if not faults:
        return places
    del file.problems[problems_before:]
    file.say(note("no_paretian_table", "There is no Paretian table. {fault}", fault=faults[0]))
    return None


def _bounds(file: InputFile, values: Values, value_set: ValueSet | None) -> tuple[float, float]:
    """The floor and the ceiling of the score."""
    if value_set and not values.key:
        return value_set.values.min(), value_set.values.max()
    declared = file.declared_range(values.key or "")
    if declared:
        return declared
    low = values.numbers.min()
    high = values.numbers.max()
    file.say(
        note(
            "bounds_from_the_scores",
            "The floor and ceiling were taken as the lowest and highest scores, {low:g} and {high:g}. "
            "You can give the range {how}.",
            low=low,
            high=high,
            how=Pointer("ranges"),
        )
    )
    return low, high
