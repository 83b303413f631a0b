"""The one list of the methods that work on a user's own file, in the order of the Outcomes page."""

from analysis.outcomes.anchor_mid.form import AnchorMidForm
from analysis.outcomes.description.form import DescriptionForm
from analysis.outcomes.known_groups.form import KnownGroupsForm
from analysis.outcomes.norms.form import NormsForm
from analysis.outcomes.qalys.form import QalysForm
from analysis.outcomes.scoring.form import ScoringForm
from analysis.outcomes.shared.forms import MethodForm
from analysis.outcomes.summary_score.form import SummaryScoreForm

_LISTED: list[type[MethodForm]] = [
    QalysForm,
    AnchorMidForm,
    KnownGroupsForm,
    NormsForm,
    SummaryScoreForm,
    DescriptionForm,
    ScoringForm,
]
FORMS = {form.outcome_method.name: form for form in _LISTED}
METHODS = {form.outcome_method.name: form.outcome_method for form in _LISTED}
