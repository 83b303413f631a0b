"""A fit with the cleaning that came before it, and the files that record both. No Django."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from analysis.cleaning import Cleaning, clean, has_lost_its_checks
from analysis.estimation.fitted_value_set import fitted_value_set
from analysis.estimation.fitting import fit_model
from analysis.estimation.options import Model, as_flags
from analysis.estimation.options.recipes import find_recipe
from analysis.estimation.result import Fit
from analysis.modelling.included import included_and_excluded
from analysis.modelling.sensitivity import moves_under_cleaning
from analysis.modelling.subgroups import check_subgroups, compare_subgroups
from analysis.value_sets.downloads import TEXTS
from analysis.value_sets.instruments import marked
from analysis.value_sets.places import can_be_listed
from fieldwork.dataset.frames import Dataset, level_sums
from fieldwork.protocol.attention import SPEEDER
from fieldwork.protocol.states import MOST_STATES
from groundwork.errors import InputError
from groundwork.messages import Option, problem
from groundwork.progress import Progress, unwatched, within
from groundwork.tables.writer import write_csv

FILES_OF_SOME_FITS = [
    *("classes.csv", "class-values.csv", "starts.csv", "mapping.csv", "subgroups.csv", "subgroup-tests.csv"),
    *("sensitivity.csv", "tests.csv", "misfit.csv", "intervals.csv", "included.csv", "robust-weights.csv"),
    "arm-differences.csv",
]


@dataclass(frozen=True)
class Run:
    fit: Fit
    recipe: str
    raw: bool
    cleaning: Cleaning
    subgroups: str

    @property
    def rules(self) -> list[str]:
        return self.cleaning.rules

    @property
    def flow(self) -> pd.DataFrame:
        return self.cleaning.flow[:1] if self.raw else self.cleaning.flow

    @property
    def is_simulated(self) -> bool:
        return self.cleaning.raw.is_simulated

    @property
    def flags(self) -> str:
        """Of the `fit` command that gives this run again, whatever the study's own rules are by then."""
        cleaning = {"raw": True} if self.raw else {"rules": self.rules or "none"}
        further = {"subgroups": self.subgroups, "sensitivity": "sensitivity" in self.fit.asked_for}
        return as_flags(self.fit.model.chosen | cleaning | further)

    @cached_property
    def included(self) -> pd.DataFrame | None:
        return None if self.raw else included_and_excluded(self.cleaning)

    @property
    def robust_weights(self) -> pd.DataFrame | None:
        by_task = self.fit.robust_weights
        if by_task is None:
            return None
        sums = level_sums(self.fit.dataset.main_tasks["state"]).to_numpy()
        weights = pd.DataFrame({"level_sum": sums, "weight": by_task})
        by_sum = weights.groupby("level_sum")["weight"]
        return by_sum.agg(
            responses="size", mean_weight="mean", share_at_zero=lambda weight: (weight == 0).mean()
        ).reset_index()


def add_subgroups(fit: Fit, name: str, progress: Progress) -> None:
    tables, messages = compare_subgroups(fit, name, progress)
    fit.asked_for |= tables
    fit.messages += messages
    if "arm-differences" in tables:  # so the warning need no longer advise comparing the arms
        fit.messages = [one.without_advice() if one.has_code("arms_pooled") else one for one in fit.messages]


def run_model(
    dataset: Dataset,
    *,
    recipe: str = "",
    raw: bool = False,
    rules: str | Sequence[str] | None = None,
    subgroups: str = "",
    sensitivity: bool = False,
    progress: Progress = unwatched,
    **options: Any,
) -> Run:
    """Options given beside a recipe override its own, and so do `rules`."""
    if raw and rules:
        raise InputError(
            problem(
                "raw_fit_with_rules",
                "{raw} applies no cleaning, so it cannot take {rules}.",
                raw=Option("raw"),
                rules=Option("rules"),
            )
        )
    if recipe:
        published = find_recipe(recipe)
        options = published.options | options
        if rules is None:
            rules = list(published.rules)
    if options.get("mixed"):
        options = {"data": "dce"} | options
    model = Model(**options)
    cleaning = clean(dataset, [] if raw else rules)
    if SPEEDER in cleaning.rules and has_lost_its_checks(dataset):
        raise InputError(
            problem(
                "speeder_without_checks",
                "This data is cleaned already. It has lost the dominance checks, whose seconds count towards the rule "
                "speeder, so careful people would break it. Use a raw export, or give none for {rules}.",
                rules=Option("rules"),
            )
        )
    if subgroups:
        check_subgroups(dataset, model, subgroups)  # before a fit that may be long
    # For the progress bar, in units of the fit's own time.
    for_subgroups = 2 if subgroups else 0
    for_sensitivity = 5 if sensitivity else 0
    in_all = 1 + for_subgroups + for_sensitivity
    fitted = 1 / in_all
    compared = (1 + for_subgroups) / in_all

    fit = fit_model(dataset if raw else cleaning.for_models(), model, within(progress, 0, fitted))
    if subgroups:
        add_subgroups(fit, subgroups, within(progress, fitted, compared))
    if sensitivity:
        fit.asked_for["sensitivity"] = moves_under_cleaning(
            fit, dataset, cleaning.rules, within(progress, compared, 1)
        )
    return Run(fit=fit, recipe=recipe, raw=bool(raw), cleaning=cleaning, subgroups=subgroups)


def write_run(run: Run, folder: Path, software_version: str, prefix: str = "") -> None:
    fit = run.fit
    form = fit.form
    tables = {
        "coefficients": fit.coefficients,
        "steps": fit.steps,
        "flow": run.flow,
        "robust-weights": run.robust_weights,
        "included": run.included,
        **fit.tables,
    }
    notes = fit.notes
    if can_be_listed(form.instrument):
        tables["values"] = marked(fit.values.round(10), form.instrument)
    else:
        notes.append(
            f"There is no values.csv, as the instrument has over {MOST_STATES:,} states. Use value-set.toml."
        )
    for name, table in tables.items():
        if table is None:
            continue
        labelled = table.assign(simulated=True) if run.is_simulated else table
        write_csv(labelled, folder / f"{prefix}{name}.csv")
    if not fit.is_latent:
        value_set = fitted_value_set(fit)
        for name, text in TEXTS.items():
            (folder / f"{prefix}{name}").write_text(text(value_set), encoding="utf-8")
    record = _record(run, notes, software_version)
    (folder / f"{prefix}fit.json").write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8")


def _record(run: Run, notes: list[str], software_version: str) -> dict[str, object]:
    """What `fit.json` holds."""
    fit = run.fit
    scale = "latent" if fit.is_latent else "utility"
    figures = {
        name: None if math.isnan(figure) else figure
        for name, figure in ({"loglik": fit.loglik} | fit.criteria).items()
    }
    return {
        "format": 1,
        "software_version": software_version,
        "simulated": run.is_simulated,
        "converged": True,  # a fit that does not converge writes nothing
        **figures,
        "seconds": fit.seconds,
        "iterations": fit.optimum.iterations,
        "scale": scale,
        "coefficient_scale": "before_rescaling" if fit.model.rescale else scale,
        "recipe": run.recipe,
        "options": asdict(fit.model),
        "raw": run.raw,
        "rules": run.rules,
        "flow": run.flow.to_dict("records"),
        "counts": fit.counts,
        "decrements": dict(zip(fit.form.columns, fit.value_set.values.tolist(), strict=True)),
        "notes": notes,
    }
