"""A stored report of fits as blocks. The server loads this at its start, so it must not import pandas."""

from analysis.modelling.report.stored import FitReport, ModelDetails
from groundwork.documents.model import (
    Block,
    Figure,
    Inset,
    Layout,
    Paragraph,
    Section,
    Span,
    Style,
    Table,
    code,
    how_to_read,
    strong,
)
from groundwork.phrases import number

# For each chart: what it is, for those who cannot see it, and its caption.
CHART_TEXTS = {
    "decrements": (
        "Decrements by dimension and level",
        "The value lost at each level. Each line should rise.",
    ),
    "observed": (
        "Predicted against observed values",
        "Each point is a state that was valued. On the grey line, the model gives the observed mean.",
    ),
    "values": ("Distribution of values", "The values of all the instrument's states."),
    "intervals": (
        "Intervals of the valued states",
        "The first value set's 95% intervals. An observed mean has sampling error of its own, and stops at the floor.",
    ),
    "bounds": (
        "Mean intervals of the answers",
        "The interval that each answer's path of offers leaves open, averaged for each state.",
    ),
}


def report_blocks(report: FitReport) -> list[Block]:
    coefficients = Table(
        [*report.coefficients, *report.rescaled], how=report.about_coefficients, layout=Layout.LABELLED
    )
    return [
        *_notices(report),
        _fit_and_accuracy(report),
        *_uncertainty(report),
        *_beside_published(report),
        Section("Coefficients", [coefficients]),
        _steps(report),
        *_own_health(report),
        *[_in_detail(model) for model in report.models],
        _participant_flow(report),
    ]


def _figures(report: FitReport, *names: str) -> list[Block]:
    """Of those charts that the fits allowed."""
    return [Figure(report.charts[name], *CHART_TEXTS[name]) for name in names if name in report.charts]


def _notices(report: FitReport) -> list[Block]:
    notices: list[Block] = []
    for refusal in report.refused:
        notices.append(Paragraph(strong("Not fitted."), f" {refusal}", style=Style.WARNING))
    if report.weights_warning:
        notices.append(Paragraph(f"When this was fitted: {report.weights_warning}", style=Style.WARNING))
    for model in report.models:
        if model.notes:
            notices.append(
                Paragraph(strong(f"{model.name}."), f" {' '.join(model.notes)}", style=Style.NOTICE)
            )
    return notices


def _fit_and_accuracy(report: FitReport) -> Section:
    blocks = [
        Table(report.comparison, layout=Layout.LABELLED),
        Paragraph(report.about_comparison, style=Style.SOFT),
        *_figures(report, "decrements", "observed", "values"),
    ]
    return Section("Fit and accuracy", blocks)


def _uncertainty(report: FitReport) -> list[Block]:
    if "intervals" not in report.charts:
        return _figures(report, "bounds")
    blocks: list[Block] = []
    for model in report.models:
        if not model.misfit:
            continue
        if len(report.models) > 1:
            blocks.append(Paragraph(strong(f"{model.name}."), f" {model.misfit}"))
        else:
            blocks.append(Paragraph(model.misfit))
    return [Section("Uncertainty", blocks + _figures(report, "intervals", "bounds"))]


def _beside_published(report: FitReport) -> list[Block]:
    beside = report.context
    if not beside:
        return []
    as_on_a_value_sets_page = Inset("analysis/in_context.html", {"beside": beside, "chart": beside.chart})
    return [Section(f"Beside the published sets: {beside.model}", [as_on_a_value_sets_page])]


def _steps(report: FitReport) -> Section:
    how = "The value lost from the level before, in the final value set. A negative step is logically inconsistent."
    blocks = [Table(report.steps, how=how, layout=Layout.LABELLED)]
    if report.importance:
        blocks.append(report.importance.as_block())
    return Section("Steps between levels", blocks)


def _own_health(report: FitReport) -> list[Block]:
    if not report.norms:
        return []
    how = (
        "Mean values of the respondents' own states, unweighted. They should fall as the respondents rate their "
        "health lower; p-values of differences are Tukey-adjusted."
    )
    table = Table(report.known_groups + report.norms, how=how, layout=Layout.LABELLED)
    return [Section("Respondents' own health", [table])]


def _in_detail(model: ModelDetails) -> Section:
    options = model.options or "none (the main-effects hybrid)"
    if model.raw:
        options += " --raw"
    spans: list[str | Span] = ["Options: ", code(options), f". Standard errors: {model.errors}."]
    counts = {kind: number(count) for kind, count in model.counts.items()}
    if model.counts.get("ctto"):
        spans.append(
            f" {counts['ctto']} cTTO values: {counts['points']} points, "
            f"{counts['intervals']} intervals and {counts['censored']} censored."
        )
    if model.counts.get("choices"):
        spans.append(f" {counts['choices']} choices.")
    blocks = [
        Paragraph(*spans),
        Table([model.robust_weights], layout=Layout.EVEN),
        *[table.as_block() for table in model.further],
    ]
    return Section(f"{model.name}, in detail", blocks)


def _participant_flow(report: FitReport) -> Section:
    blocks: list[Block] = []
    for flow in report.flows:
        if len(report.flows) > 1:
            blocks.append(how_to_read(f"For {'; '.join(flow.models)}."))
        blocks.append(Table([flow.table], layout=Layout.LABELLED))
        if flow.included:
            blocks.append(flow.included.as_block())
    return Section("Participant flow", blocks)
