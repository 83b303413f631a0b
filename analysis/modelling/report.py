"""The tables and plots that compare fits, for the page and for the PDF."""

import math
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from analysis.exports.flow import flow_table
from analysis.modelling.comparison import observed_means
from analysis.modelling.runs import Run
from analysis.outcomes.agreement import agreement
from analysis.outcomes.known_groups import known_groups, quartile_classes
from analysis.outcomes.norms import norms
from analysis.plots import value_sets as plots
from analysis.value_sets.context import in_context
from analysis.value_sets.fitted import fitted_value_set
from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.states import as_levels, typical_states
from groundwork.documents.charts import as_address
from groundwork.documents.printed import Printed, Row, number_column, percent_column, printed, text_column
from groundwork.errors import InputError
from groundwork.phrases import UNKNOWN, number

MODELS_ACROSS = 5


MEASURES = [
    number_column("People", "people"),
    number_column("Answers (BIC's n)", "n"),
    number_column("Free parameters", "parameters"),
    text_column("Likelihood group", "likelihood_group"),
    number_column("Log-likelihood", "loglik", 1),
    number_column("AIC", "aic", 1),
    number_column("BIC", "bic", 1),
    number_column("Steps in the wrong order", "inconsistent_steps"),
    number_column("Value of the worst state", "worst_value", 3),
    percent_column("States below 0", "share_below_zero", 1),
    number_column("MAE, in sample", "mae", 3),
    number_column("RMSE, in sample", "rmse", 3),
    number_column("Concordance, in sample", "concordance", 3),
    number_column("MAE, block left out", "held_out_mae", 3),
    number_column("RMSE, block left out", "held_out_rmse", 3),
    number_column("Concordance, block left out", "held_out_concordance", 3),
    number_column("Mean squared difference from the first", "msd_from_first", 4),
    number_column("Concordance with the first", "concordance_with_first", 3),
]


def _across(corner: str, columns: dict[str, dict[str, str]]) -> list[Printed]:
    """Models as columns, in as many tables as fit the page. Rows with nothing known are left out."""
    names, tables = list(columns), []
    across = math.ceil(len(names) / math.ceil(len(names) / MODELS_ACROSS)) if names else 1
    for start in range(0, len(names), across):
        shown = {name: columns[name] for name in names[start : start + across]}
        labels = dict.fromkeys(label for column in shown.values() for label in column)
        rows = [[label, *(column.get(label, UNKNOWN) for column in shown.values())] for label in labels]
        tables.append(Printed([corner, *shown], [row for row in rows if set(row[1:]) != {UNKNOWN}]))
    return tables


def _with_errors(table: pd.DataFrame) -> dict[str, str]:
    return {
        row["term"]: f"{number(row['estimate'], 3)} ({number(row['se'], 3)})"
        for row in table.to_dict("records")
    }


def with_agreement(comparison: pd.DataFrame, runs: dict[str, Run]) -> pd.DataFrame:
    values = _typical_values(runs)
    figures = {name: agreement(own, next(iter(values.values()))) for name, own in list(values.items())[1:]}
    return comparison.assign(
        msd_from_first=[figures.get(name, {}).get("msd", np.nan) for name in runs],
        concordance_with_first=[figures.get(name, {}).get("concordance", np.nan) for name in runs],
    )


def _typical_values(runs: dict[str, Run]) -> dict[str, np.ndarray]:
    fits = {name: run.fit for name, run in runs.items() if not run.fit.is_latent}
    return {
        name: fit.predict(typical_states(fit.likelihood.form.instrument))[0] for name, fit in fits.items()
    }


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
        "norms": _across("Group (people)", by_norm),
        "known_groups": _across("Own health, 0 to 100", by_group),
    }


def _norm_name(row: Row) -> str:
    age = "all ages" if row["age"] == "All" else row["age"].lower()
    return f"{row['sex'].title()}, {age} ({row['people']:,})"


def _tested(figure: float, p: float) -> str:
    return f"{number(figure, 3)} ({'<0.001' if p < 0.001 else number(p, 3)})"


def _charts(runs: dict[str, Run], dataset: Dataset) -> dict[str, str]:
    values, fits = _typical_values(runs), {name: run.fit for name, run in runs.items()}
    drawn = {name: fits[name] for name in values} or fits  # a latent scale is not drawn beside utilities
    losses = {}
    for name, fit in drawn.items():
        form = fit.likelihood.form
        losses[name] = pd.Series(fit.value_set[0], form.columns)[: form.effects]
    figures = {"decrements": plots.decrements(losses, dataset.protocol.instrument.levels)}
    if values:
        figures["values"] = (
            plots.between_sets(values) if len(values) > 1 else plots.distribution(*values.values())
        )
        first = next(iter(drawn.values()))
        if len(tasks := first.likelihood.sample.dataset.main_tasks):
            states, means = observed_means(first, tasks)
            figures["observed"] = plots.observed_against_predicted(
                means, {name: fit.predict(states)[0] for name, fit in drawn.items()}
            )
    return {name: as_address(figure) for name, figure in figures.items()}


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


def _about(name: str, run: Run) -> dict[str, Any]:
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
        "errors": f"bootstrap of people, {model.bootstrap:,} draws" if model.bootstrap else _ERRORS[model.se],
        "counts": run.fit.likelihood.sample.counts,
        "notes": run.fit.notes,
        "raw": run.raw,
        "robust_weights": None if weights is None else printed(weights.to_dict("records"), by_level_sum),
    }


_ERRORS = {
    "clustered": "clustered by person",
    "information": "observed information",
    "opg": "outer product",
    "robust": "robust",
}


def sections(runs: dict[str, Run], comparison: pd.DataFrame, dataset: Dataset) -> dict[str, Any]:
    rows = {
        row["model"]: {measure.heading: measure.show(row) for measure in MEASURES}
        for row in comparison.to_dict("records")
    }
    flows: dict[str, dict[str, Any]] = {}
    for name, run in runs.items():
        same_flow = flows.setdefault(run.flow.to_json(), {"models": [], "table": flow_table(run.flow)})
        same_flow["models"].append(name)
    return {
        "models": [_about(name, run) for name, run in runs.items()],
        "comparison": _across("Measure", rows),
        "coefficients": _across(
            "Term", {name: _with_errors(run.fit.coefficients) for name, run in runs.items()}
        ),
        "rescaled": _across(
            "Term, rescaled",
            {
                name: _with_errors(table.assign(estimate=table["rescaled"], se=table["rescaled_se"]).dropna())
                for name, run in runs.items()
                if "rescaled" in (table := run.fit.coefficients)
            },
        ),
        "steps": _across("Step to", {name: _with_errors(run.fit.steps) for name, run in runs.items()}),
        "flows": list(flows.values()),
        "charts": _charts(runs, dataset),
        "context": _context(runs),
        **_own_health(runs, dataset),
    }
