"""The tables and plots that compare fits, for the page and for the PDF."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from analysis.estimation.fitted_value_set import fitted_value_set
from analysis.exports.flow import flow_table, from_first_approach
from analysis.modelling.charts import charts_of, typical_values
from analysis.modelling.exhibits import (
    Exhibit,
    across,
    coefficients,
    further,
    importance,
    included,
    measures,
    misfit_in_words,
    with_errors,
)
from analysis.modelling.runs import Run
from analysis.outcomes.known_groups.calculation import known_groups, quartile_classes
from analysis.outcomes.norms.calculation import norms
from analysis.value_sets import plots
from analysis.value_sets.agreement import agreement
from analysis.value_sets.context import in_context
from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.states import as_levels
from fieldwork.sampling.sample import Response
from groundwork.documents.charts import as_address
from groundwork.documents.printed import Printed, Row, number_column, percent_column, printed
from groundwork.errors import InputError
from groundwork.phrases import number, p_value


def with_agreement(comparison: pd.DataFrame, runs: dict[str, Run]) -> pd.DataFrame:
    values = typical_values({name: run.fit for name, run in runs.items()})
    figures = {name: agreement(own, next(iter(values.values()))) for name, own in list(values.items())[1:]}
    return comparison.assign(
        msd_from_first=[figures.get(name, {}).get("msd", np.nan) for name in runs],
        concordance_with_first=[figures.get(name, {}).get("concordance", np.nan) for name in runs],
    )


def _own_health(runs: dict[str, Run], dataset: Dataset) -> dict[str, list[Printed]]:
    """Norms and known groups, from the respondents' own health."""
    by_norm, by_group = {}, {}
    for name, run in runs.items():
        people = run.fit.likelihood.sample.dataset.interviews
        people = people[people["own_state"] != ""]
        if run.fit.is_latent or people.empty:
            continue
        values = pd.Series(
            run.fit.predict(as_levels(people["own_state"], dataset.protocol.instrument))[0], people.index
        )
        rows = norms(values, people["age"], people["sex"]).tables["norms"].to_dict("records")
        by_norm[name] = {
            _norm_name(row): number(row["mean"], 3)
            for row in rows
            if row["sex"] != "other" and (row["sex"] != "All" or row["age"] == "All")
        }
        with suppress(InputError):  # too few people, or no VAS
            tables = known_groups(values, quartile_classes(people["own_vas"])).tables
            (test,) = tables["anova"].to_dict("records")
            by_group[name] = {
                row["group"]: number(row["mean"], 3) for row in tables["groups"].to_dict("records")
            } | {
                f"Group {row['group'][0]} less {row['against'][0]} (p)": _tested(row["difference"], row["p"])
                for row in tables["differences"].to_dict("records")
            }
            by_group[name]["ANOVA F (p)"] = _tested(test["f"], test["p"])
    return {
        "norms": across("Group (people)", by_norm),
        "known_groups": across("Own health, 0 to 100", by_group),
    }


def _norm_name(row: Row) -> str:
    age = "all ages" if row["age"] == "All" else row["age"].lower()
    return f"{row['sex'].title()}, {age} ({row['people']:,})"


def _tested(figure: float, p: float) -> str:
    return f"{number(figure, 3)} ({p_value(p)})"


def _context(runs: dict[str, Run]) -> dict[str, Any] | None:
    """Of the first model that gives utilities."""
    sets = (fitted_value_set(run.fit, name) for name, run in runs.items() if not run.fit.is_latent)
    if not (context := next(map(in_context, sets), None)):
        return None
    chart = as_address(plots.among_published(context.table[:1], context.valuations))
    return {
        "model": context.table["name"][0],
        "summary": context.summary,
        "nearest": context.nearest,
        "chart": chart,
    }


def _stored(exhibit: Exhibit | None) -> dict[str, Any] | None:
    """A job's result holds what is printed, and its files hold the figures."""
    return {name: own for name, own in vars(exhibit).items() if name != "figures"} if exhibit else None


def _about(name: str, run: Run, shown: list[Exhibit]) -> dict[str, Any]:
    """Adds its tables to those `shown`. Models of the same answers have the same test of homoscedasticity."""
    new = [own for own in further(run.fit) if own.tables not in (earlier.tables for earlier in shown)]
    shown += new
    weights, model = run.robust_weights, run.fit.model
    by_level_sum = [
        number_column("Level sum", "level_sum"),
        number_column("Values", "responses"),
        number_column("Mean weight", "mean_weight", 2),
        percent_column("Weight of 0", "share_at_zero", 1),
    ]
    return {
        "name": name,
        "options": model.flags,
        "errors": model.errors_in_words,
        "counts": run.fit.likelihood.sample.counts,
        "notes": run.fit.notes,
        "raw": run.raw,
        "misfit": misfit_in_words(run.fit) if run.fit.misfit else "",
        "further": [_stored(own) for own in new],
        "robust_weights": None if weights is None else printed(weights.to_dict("records"), by_level_sum),
    }


def sections(
    runs: dict[str, Run], comparison: pd.DataFrame, dataset: Dataset, response: Response | None
) -> dict[str, Any]:
    fits = {name: run.fit for name, run in runs.items()}
    flows: dict[str, dict[str, Any]] = {}
    for name, run in runs.items():
        if (key := run.flow.to_json()) not in flows:
            table = flow_table(from_first_approach(run.flow, response))
            any_excluded = run.included is not None and run.included["excluded"][0]
            flows[key] = {
                "models": [],
                "table": table,
                "included": _stored(included(run) if any_excluded else None),
            }
        flows[key]["models"].append(name)
    shown: list[Exhibit] = []
    compared, estimates = measures(comparison), coefficients(fits)
    return {
        "models": [_about(name, run, shown) for name, run in runs.items()],
        "comparison": compared.tables,
        "about_comparison": compared.how,
        "coefficients": estimates.tables,
        "about_coefficients": estimates.how,
        "steps": across("Step to", {name: with_errors(fit.steps) for name, fit in fits.items()}),
        "importance": _stored(importance(fits)),
        "flows": list(flows.values()),
        "charts": {name: as_address(draw()) for name, draw in charts_of(fits).items()},
        "context": _context(runs),
        **_own_health(runs, dataset),
    }
