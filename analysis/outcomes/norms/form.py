from analysis.outcomes.norms.method import NORMS
from analysis.outcomes.shared.forms import MethodForm


class NormsForm(MethodForm):
    outcome_method = NORMS
    title = "Norms"
    needs = "people with age and sex"
    role_labels = {"weight": "Sampling weight"}
