from analysis.outcomes.known_groups.plots import plots
from analysis.outcomes.known_groups.reading import prepare_known_groups
from analysis.outcomes.shared.method import Method, Presentation, ShownTable

TABLES = (
    ShownTable("groups", "Groups", is_main=True),
    ShownTable("anova", "One-way ANOVA"),
    ShownTable(
        "differences",
        "Differences, with Tukey's adjustment",
        "Our method. The intervals are 95% for all pairs at once.",
    ),
    ShownTable(
        "t-tests",
        "Differences, by t-tests",
        "Gandhi's method, with no adjustment for the number of pairs.",
        is_always_printed=True,
    ),
)
KNOWN_GROUPS = Method(
    name="known_groups",
    prepare=prepare_known_groups,
    roles=("group", "person", "value"),
    presentation=Presentation(plots, TABLES),
)
