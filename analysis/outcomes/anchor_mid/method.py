from analysis.outcomes.anchor_mid.plots import plots
from analysis.outcomes.anchor_mid.reading import prepare_anchor_mid
from analysis.outcomes.shared.method import Method, Presentation, ShownTable

TABLES = (
    ShownTable(
        "anchor-mid",
        "Minimally important difference",
        "Each is a size, positive in the expected direction.",
        is_main=True,
    ),
    ShownTable("anchors", "Anchors", "How each was screened."),
    ShownTable(
        "correlations", "Correlations with the score", "Pearson's is our method, and the others are Musoro's."
    ),
    ShownTable("responder-thresholds", "Responder thresholds"),
    ShownTable("supporting", "Supporting figures"),
    ShownTable(
        "by-group",
        "By baseline and subgroup",
        "The four bands of baseline are our method. McClure's window is a plot.",
    ),
    ShownTable("missing", "Missing scores, by the anchor's answer"),
    ShownTable("completers", "Baseline of those with and without a gap"),
    ShownTable("boundaries", "Floors and ceilings", "The last column leaves out changes that end on one."),
    ShownTable("paretian", "Changes in the health profile"),
)
ANCHOR_MID = Method(
    name="anchor_mid",
    prepare=prepare_anchor_mid,
    roles=("person", "time", "score"),
    presentation=Presentation(plots, TABLES),
)
