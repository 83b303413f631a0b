"""QALYs from a trial's visits: area under the curve, change from baseline, adjusted and MID-gated."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

from analysis.outcomes import inputs
from analysis.outcomes.inputs import Outcome, missing_note
from analysis.outcomes.instrument_mid import mid_by_state
from analysis.outcomes.scoring import at_places, has_states, state_places
from analysis.outcomes.value_sets import EXPERIMENTAL, ValueSet
from groundwork.arrays import TOLERANCE
from groundwork.errors import InputError, quoted
from groundwork.phrases import counted, natural_order
from groundwork.tables.cells import Cells


class Effect(NamedTuple):
    measure: str
    adjusted: bool = False  # for baseline and the covariates


EFFECTS = (
    Effect("auc"),
    Effect("cfb"),
    Effect("auc", adjusted=True),
    Effect("gated"),
    Effect("gated", adjusted=True),
)


def read_trial(
    cells: Cells,
    value_set: ValueSet | None,
    covariates: list[str],
    variant: str = "all",
    mid: float | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The visits and the covariates, as `qalys` takes them."""
    if value_set and not value_set.is_utility:
        raise InputError(f"{value_set.name}: {EXPERIMENTAL}")
    if mid is not None and not 0 <= mid <= 1:
        raise InputError("--mid lies between 0 and 1.")
    table = cells.table
    visits = inputs.visits_of(cells, "years").assign(value=inputs.values_of(cells, value_set))
    arms = inputs.groups_of(cells, "arm") if table.has("arm") else cells.text("arm")
    visits["arm"] = arms.mask(arms == "").groupby(visits["person"]).transform("first").fillna("")
    cells.complain("arm", (arms != "") & (arms != visits["arm"]), "differs from this person's other rows")
    highest = max(1, value_set.values.max()) if value_set else 1
    cells.complain("value", visits["value"] > highest + TOLERANCE, "is above 1, so it is not a utility")
    held = inputs.covariates_of(cells, covariates)
    inputs.raise_problems(cells, visits["value"])
    for direction in ("improving", "worsening"):
        if mid is None and value_set and has_states(table.rows, value_set.instrument):
            places = state_places(table.rows, value_set.instrument)
            visits[f"mid_{direction}"] = at_places(mid_by_state(value_set, variant, direction), places)
        else:
            visits[f"mid_{direction}"] = np.nan if mid is None else mid
    return visits, held


def _by_person(visits: pd.DataFrame) -> pd.DataFrame:
    """A person with one visit, or a missing value, gets no QALYs."""
    by_person = visits.groupby("person", sort=False)
    earlier = by_person[["time", "value"]].shift()
    intervals = visits.assign(years=visits["time"] - earlier["time"])
    intervals["area"] = intervals["years"] * (visits["value"] + earlier["value"]) / 2
    of_person = intervals[earlier["time"].notna()].groupby("person")

    first = by_person.head(1)
    people = first[["person", "arm"]].assign(
        visits=first["person"].map(by_person.size()),
        years=first["person"].map(of_person["years"].sum()),
        baseline=first["value"],
        auc=first["person"].map(of_person["area"].sum(skipna=False)),
    )
    cfb = people["auc"] - people["baseline"] * people["years"]
    weighted = cfb / (people["years"] - first["person"].map(of_person["years"].first()) / 2)
    mid = first["mid_improving"].where(weighted > 0, first["mid_worsening"]).where(cfb.notna())
    has_a_gate = first[["mid_improving", "mid_worsening"]].notna().any(axis=1)
    gated = cfb.where(weighted.abs() > mid + TOLERANCE, 0.0).where(has_a_gate & cfb.notna())
    return people.assign(cfb=cfb, weighted_change=weighted, mid=mid, gated=gated)


def _effects(
    people: pd.DataFrame, covariates: pd.DataFrame, arms: list[str]
) -> tuple[list[dict[str, object]], list[str]]:
    rows, notes = [], []
    for measure, adjusted in EFFECTS:
        columns = pd.DataFrame(
            {place: (people["arm"] == arm).astype(float) for place, arm in enumerate(arms[1:])}
        ).assign(one=1.0)
        if adjusted:
            columns = pd.concat([columns, people["baseline"], covariates.loc[people.index]], axis="columns")
        used = columns.notna().all(axis=1) & people[measure].notna() & (people["arm"] != "")
        x = columns[used].to_numpy()
        if len(x) > x.shape[1] and np.linalg.matrix_rank(x) == x.shape[1]:
            fitted = OLS(people[measure][used].to_numpy(), x).fit()
            with np.errstate(divide="ignore", invalid="ignore"):  # a perfect fit has no p-value
                figures = np.column_stack([fitted.params, fitted.bse, fitted.conf_int(), fitted.pvalues])
            rows += [
                {"measure": measure, "adjusted": adjusted, "arm": arm, "against": arms[0], "people": len(x)}
                | dict(zip(("effect", "se", "low", "high", "p"), own, strict=True))
                for arm, own in zip(arms[1:], figures, strict=False)
            ]
        elif people[measure].notna().any():
            effect = "adjusted effect" if adjusted else "effect"
            notes.append(f"No {effect} on {measure}: too few people, or a constant baseline or covariate.")
    return rows, notes


def qalys(visits: pd.DataFrame, covariates: pd.DataFrame, reference: str = "") -> Outcome:
    """QALYs are the area under a person's values, by trapezoids. Arms are compared with `reference` by least squares.

    `visits` has `person`, `arm`, `time` in years, `value`, `mid_improving` and `mid_worsening`.
    A person's first visit is their baseline, and gives their covariates and their MID.
    """
    visits = visits.assign(order=pd.factorize(visits["person"])[0]).sort_values(["order", "time"])
    people = _by_person(visits)
    if people["auc"].isna().all():
        raise InputError("Nobody has two or more visits without a missing answer, so there are no QALYs.")
    arms = sorted(
        set(people["arm"]) - {""},
        key=lambda arm: (arm.casefold() != reference.casefold(), natural_order(arm)),
    )
    if reference and reference.casefold() not in map(str.casefold, arms):
        raise InputError(f"There is no arm {quoted(reference)}. The arms are: {', '.join(arms)}.")
    by_arm = people.groupby("arm")
    summary = (
        by_arm[["baseline", "auc", "cfb", "gated"]]
        .mean()
        .assign(people=by_arm.size(), with_qalys=by_arm["auc"].count())
    )
    notes = ["auc is QALYs, cfb their change from baseline, and gated that change where it passes the MID."]
    notes += missing_note(visits["value"])
    if without := int(people["auc"].isna().sum()):
        notes.append(
            f"No QALYs for {counted(without, 'person', 'people')} with a missing answer or a single visit."
        )
    if (spans := people["years"]).min() < 0.9 * spans.max():
        notes.append(
            f"Follow-up runs from {spans.min():g} to {spans.max():g} years, so totals do not compare."
        )
    if people["gated"].isna().all():
        notes.append("MID-gated QALYs need health states and a value set, or --mid.")
    tables = {"qalys": people, "arms": summary.reset_index()}
    if len(arms) > 1:
        effects, more_notes = _effects(people, covariates, arms)
        tables["effects"], notes = pd.DataFrame(effects), notes + more_notes
    course = visits.groupby(["arm", "time"])["value"].agg(people="count", mean="mean").reset_index()
    return Outcome(tables | {"course": course.rename(columns={"time": "years"})}, notes)
