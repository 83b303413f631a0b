from analysis.outcomes.qalys.plots import plots
from analysis.outcomes.qalys.reading import prepare_qalys
from analysis.outcomes.shared.method import Method, Presentation, ShownTable

TABLES = (
    ShownTable(
        "effects",
        "Effects, from complete cases",
        "Adjusted effects allow for baseline and the covariates.",
        is_main=True,
    ),
    ShownTable(
        "effects-imputed",
        "Effects, with multiple imputation",
        "Pooled by Rubin's rules.",
        is_main=True,
        is_always_printed=True,
    ),
    ShownTable("arms", "Means by arm, from complete cases", "The baseline is that of everyone who has one."),
    ShownTable("arms-imputed", "Means by arm, with multiple imputation"),
    ShownTable("course", "Mean value at each visit", "The dead count as 0."),
)
QALYS = Method(
    name="qalys",
    prepare=prepare_qalys,
    roles=("person", "arm", "time", "start", "dead", "death_time", "value"),
    presentation=Presentation(plots, TABLES),
)
