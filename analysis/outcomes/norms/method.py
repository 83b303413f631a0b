from analysis.outcomes.norms.plots import plots
from analysis.outcomes.norms.reading import prepare_norms
from analysis.outcomes.shared.method import Method, Presentation, ShownTable

TABLES = (ShownTable("norms", "Norms", "Mean values by sex and age.", is_main=True),)
NORMS = Method(
    name="norms",
    prepare=prepare_norms,
    roles=("age", "sex", "weight", "person", "value"),
    presentation=Presentation(plots, TABLES),
)
