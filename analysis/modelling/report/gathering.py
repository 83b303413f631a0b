"""From fits to the tables and charts that compare them. No Django."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from analysis.estimation.fitted_value_set import fitted_value_set
from analysis.estimation.result import Fit
from analysis.exports.flow import flow_table, from_first_approach
from analysis.modelling.charts import charts_of, typical_values
from analysis.modelling.exhibits.estimates import coefficients, importance, measures, misfit_in_words
from analysis.modelling.exhibits.further import further_tables
from analysis.modelling.exhibits.own_health import own_health
from analysis.modelling.exhibits.people import can_describe_the_excluded, included
from analysis.modelling.exhibits.side_by_side import side_by_side, with_errors
from analysis.modelling.report.stored import BesidePublished, FitReport, Flow, ModelDetails, StoredTable
from analysis.modelling.runs import Run
from analysis.value_sets import plots
from analysis.value_sets.agreement import agreement
from analysis.value_sets.context import in_context
from fieldwork.sampling.sample import Response
from groundwork.documents.charts import as_address
from groundwork.documents.printed import Printed, number_column, percent_column, printed

ROBUST_WEIGHTS = [
    number_column("Level sum", "level_sum"),
    number_column("Values", "responses"),
    number_column("Mean weight", "mean_weight", 2),
    percent_column("Weight of 0", "share_at_zero", 1),
]


def with_agreement(comparison: pd.DataFrame, fits: Mapping[str, Fit]) -> pd.DataFrame:
    """Adds how far each later value set agrees with the first. A latent scale is no value set."""
    values = typical_values(fits)
    names = list(values)
    msd = dict.fromkeys(fits, np.nan)
    concordance = dict.fromkeys(fits, np.nan)
    for name in names[1:]:
        figures = agreement(values[name], values[names[0]])
        msd[name] = figures["msd"]
        concordance[name] = figures["concordance"]
    return comparison.assign(
        msd_from_first=list(msd.values()), concordance_with_first=list(concordance.values())
    )


def gather(runs: Mapping[str, Run], comparison: pd.DataFrame, response: Response | None) -> FitReport:
    fits = {name: run.fit for name, run in runs.items()}
    of_fit = measures(comparison)
    estimates = coefficients(fits)
    of_own_health = own_health(fits)
    return FitReport(
        models=_details(runs),
        comparison=list(of_fit.parts),
        about_comparison=of_fit.how,
        coefficients=list(estimates.parts),
        about_coefficients=estimates.how,
        steps=side_by_side("Step to", {name: with_errors(fit.steps) for name, fit in fits.items()}),
        importance=StoredTable.of(importance(fits)),
        flows=_flows(runs, response),
        charts={name: as_address(draw()) for name, draw in charts_of(fits).items()},
        context=_beside_published(fits),
        norms=of_own_health.norms,
        known_groups=of_own_health.known_groups,
    )


def _details(runs: Mapping[str, Run]) -> list[ModelDetails]:
    details = []
    already_shown = []
    for name, run in runs.items():
        fit = run.fit
        # Models of the same answers have the same test of homoscedasticity, which is shown once.
        further = [table for table in further_tables(fit) if table.parts not in already_shown]
        already_shown += [table.parts for table in further]
        details.append(
            ModelDetails(
                name=name,
                options=fit.model.flags,
                errors=fit.model.errors_in_words,
                counts=fit.counts,
                notes=fit.notes,
                raw=run.raw,
                misfit=misfit_in_words(fit) if fit.misfit else "",
                further=[StoredTable.of(table) for table in further],
                robust_weights=_robust_weights(run),
            )
        )
    return details


def _robust_weights(run: Run) -> Printed | None:
    by_level_sum = run.robust_weights
    if by_level_sum is None:
        return None
    return printed(by_level_sum.to_dict("records"), ROBUST_WEIGHTS)


def _flows(runs: Mapping[str, Run], response: Response | None) -> list[Flow]:
    by_counts: dict[str, Flow] = {}
    for name, run in runs.items():
        counts = run.flow.to_json()
        if counts not in by_counts:
            people = included(run) if can_describe_the_excluded(run) else None
            online = int(run.cleaning.raw.is_self_completed.sum())
            by_counts[counts] = Flow(
                models=[],
                table=flow_table(from_first_approach(run.flow, response, online)),
                included=StoredTable.of(people) if people else None,
            )
        by_counts[counts].models.append(name)
    return list(by_counts.values())


def _beside_published(fits: Mapping[str, Fit]) -> BesidePublished | None:
    """Of the first model that gives utilities."""
    names = [name for name, fit in fits.items() if not fit.is_latent]
    if not names:
        return None
    name = names[0]
    context = in_context(fitted_value_set(fits[name], name))
    if not context:
        return None
    chart = plots.among_published(context.table[:1], context.valuations)
    return BesidePublished(
        model=name, summary=context.summary, nearest=context.nearest, chart=as_address(chart)
    )
