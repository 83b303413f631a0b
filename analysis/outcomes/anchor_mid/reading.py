"""Read a cohort's visits and anchors, for the anchor-based MID."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from analysis.outcomes.anchor_mid.calculation import anchor_mid
from analysis.outcomes.anchor_mid.changes import GivenAnchor, baselines
from analysis.outcomes.anchor_mid.paretian import paretian_between_visits
from analysis.outcomes.outcome import Outcome
from analysis.outcomes.shared.prepared import Prepared, require_draws, require_values
from analysis.own_files.input_file import InputFile
from analysis.own_files.numbers import Values, covariates_of, groups_of, measure, values_of
from analysis.own_files.states import has_states, state_places
from analysis.own_files.times import clock_of, refuse_repeats
from analysis.own_files.wide import lengthen
from analysis.value_sets.value_set import ValueSet
from fieldwork.protocol.instrument import Instrument
from groundwork.errors import InputError, quoted
from groundwork.progress import Progress
from groundwork.tables.cells import as_number
from groundwork.tables.reader import column_key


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
    require_draws("--bootstrap", bootstrap, seed)
    if reliability is not None and not 0 <= reliability <= 1:
        raise InputError("Reliability lies between 0 and 1.")
    if not (wanted := dict(map(_parsed, anchors))):
        raise InputError("Name at least one anchor.")
    if len(set(map(column_key, wanted))) < len(anchors):
        raise InputError("An anchor is named twice. To try other cut points, run it again.")
    instrument = value_set.instrument if value_set else Instrument()
    file.spoken_for |= set(map(column_key, [*wanted, *covariates, *categories, by or ""]))
    lengthen(file, "score", instrument, others=list(wanted))
    file.table.require(*wanted)
    clock = clock_of(file, time := file.need("time"), only_orders=True)
    person = file.codes(file.need("person"), required=True)
    times, values = (
        clock.read(file, time),
        values_of(file, value_set, "score"),
    )
    file.complain(time, times.isna(), "is missing, and a value is needed")
    refuse_repeats(file, time, person, times)
    if lower_is_better and values.places is not None:
        file.say("Ignored: that lower is better, as a value set gives better states higher values.")
    turned = -1 if lower_is_better and values.places is None else 1
    visits = pd.DataFrame({"person": person, "time": times, "score": turned * values.numbers})
    is_first = pd.Series(baselines(person, times), times.index)
    if (is_first & (times > times.groupby(person).transform("min"))).any():
        file.say("The baseline is the visit at time 0, although some are earlier.")
    given = [_anchor(file, name, numbers, is_first, since) for name, numbers in wanted.items()]
    if since != "baseline" and not any(anchor.rates_change_since for anchor in given):
        file.say("Ignored: since when change was rated, as no anchor is a rating of change.")
    held = covariates_of(file, covariates, categories)
    subgroups = groups_of(file, file.take(by)) if by else None
    places = values.places
    if places is None and has_states(file, instrument):
        places = _places_if_sound(file, instrument)
    require_values(file, values.numbers)
    low, high = sorted(turned * end for end in _bounds(file, values, value_set))

    def run(_: Progress) -> Outcome:
        outcome = anchor_mid(
            visits,
            given,
            bounds=(low, high),
            correlation=correlation,
            covariates=held,
            subgroups=subgroups,
            reliability=reliability,
            draws=bootstrap,
            seed=seed,
        )
        if places is not None:
            outcome.tables["paretian"] = paretian_between_visits(visits.assign(place=places), instrument)
        return outcome

    shown = {"person": person, "time": file.table.shown(time), "score": values.numbers}
    rows = pd.DataFrame({anchor.name: anchor.answers for anchor in given} | shown)
    return Prepared(rows[[*shown, *(name for name in rows if name not in shown)]], run)


def _parsed(anchor: str) -> tuple[str, list[float]]:
    name, *cuts = anchor.split(":")
    try:
        numbers = [as_number(cut.strip()) for cut in cuts]
    except ValueError:
        numbers = [0]
    if numbers and not (len(numbers) in (2, 3) and 0 < numbers[0] <= numbers[1]):
        raise InputError(
            f"{quoted(anchor)}: write an anchor as NAME, or NAME:FROM:TO for the size of a small change."
        )
    return name.strip(), numbers


def _anchor(file: InputFile, name: str, numbers: list[float], is_first: pd.Series, since: str) -> GivenAnchor:
    """One that is blank at baseline, or that names the answer for no change, is a rating of change."""
    answers, cuts = measure(file, file.take(name)), (numbers[0], numbers[1]) if numbers else None
    is_blank_at_first = (
        answers.notna().any() and answers[is_first].notna().mean() < answers[~is_first].notna().mean() / 4
    )
    if len(numbers) < 3 and not is_blank_at_first:
        return GivenAnchor(name, answers, cuts)
    if not cuts or (len(numbers) < 3 and not answers.min() < 0 < answers.max()):
        raise InputError(
            f"{name} is blank at baseline, so it is taken as a rating of change. Write it as {name}:FROM:TO:SAME, "
            f"where SAME is the answer for no change and a small change is FROM to TO away from it, "
            f"such as {name}:1:1:4."
        )
    same = numbers[2] if len(numbers) == 3 else 0
    start = "baseline" if since == "baseline" else "the visit before"
    file.say(f"Read {name} as a rating of change since {start}, where {same:g} is no change.")
    return GivenAnchor(name, answers - same, cuts, since)


def _places_if_sound(file: InputFile, instrument: Instrument) -> np.ndarray | None:
    """States beside a score give only the Paretian table, so a fault in them stops nothing else."""
    before = len(file.problems)
    places = state_places(file, instrument)
    if faults := file.problems[before:]:
        del file.problems[before:]
        file.say(f"There is no Paretian table. {faults[0]}")
    return None if faults else places


def _bounds(file: InputFile, values: Values, value_set: ValueSet | None) -> tuple[float, float]:
    if value_set and not values.key:
        return value_set.values.min(), value_set.values.max()
    if declared := file.declared_range(values.key or ""):
        return declared
    low, high = values.numbers.min(), values.numbers.max()
    file.say(
        f"The floor and ceiling were taken as the lowest and highest scores, {low:g} and {high:g}. "
        "You can give the range (--ranges)."
    )
    return low, high
