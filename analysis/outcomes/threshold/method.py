from analysis.outcomes.shared.method import Presentation, ShownTable
from analysis.outcomes.threshold.plots import plots

TABLES = (
    ShownTable(
        "threshold",
        "Thresholds",
        "The intervals are from a bootstrap. A dash for an upper end means above 0.2.",
        is_main=True,
    ),
    ShownTable(
        "ctto-against-choices",
        "cTTO values against choices",
        "A slope of 1 means that both give the same chances.",
    ),
    ShownTable("random-intercept-models", "McClure's models", "Logits that are quadratic in the difference."),
)
# It works on the study's own answers and takes no file, so it is no `Method`. It has its own form and job.
THRESHOLD = Presentation(plots, TABLES)
